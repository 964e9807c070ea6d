// The objects that NVIDIA's MCTP control daemon would publish for simulated devices.
import type { Bus } from '../dbus/connection';
import { dbusInterface, enumeration, fullName } from '../dbus/schema';
import { ObjectStore } from '../dbus/store';
import type { Responder } from './responder';

const root = '/xyz/openbmc_project/mctp';
const controlMessageType = 0;
const seqpacket = 5;

// NVIDIA's nsmd takes these integers only as size_t.
const endpoint = dbusInterface('~MCTP.Endpoint', {
  EID: 'z',
  NetworkId: 'z',
  MediumType: enumeration('~MCTP.Endpoint.MediaTypes', 'PCIe'),
  SupportedMessageTypes: 'ay',
});
const binding = dbusInterface('~MCTP.Binding', {
  BindingType: enumeration('~MCTP.Binding.BindingTypes', 'PCIe'),
});
const identity = dbusInterface('~Common.UUID', { UUID: 's' });
const unixSocket = dbusInterface('~Common.UnixSocket', {
  Type: ['z', seqpacket],
  Protocol: 'z',
  Address: 'ay',
});
const enable = dbusInterface('~Object.Enable', { Enabled: ['b', true] });

/** `socket` is the demux socket's address. A client takes a device offline by writing `Enabled`. */
export async function publishEndpoints(
  bus: Bus,
  responders: readonly Responder[],
  socket: string,
): Promise<void> {
  const store = new ObjectStore(bus);
  store.addObjectManager(root);
  const byEid = new Map(responders.map((responder) => [responder.eid, responder]));
  for (const [eid, { uuid }] of byEid) {
    const path = `${root}/0/${eid}`;
    const types = responders.filter((one) => one.eid === eid).map((one) => one.messageType);
    store.add(path, endpoint, { EID: eid, SupportedMessageTypes: [controlMessageType, ...types] });
    store.add(path, binding);
    store.add(path, identity, { UUID: uuid });
    store.add(path, unixSocket, { Address: Buffer.from(socket) });
    const row = store.add(path, enable);
    row.onSet('Enabled', (isEnabled) => row.set('Enabled', isEnabled));
  }
  await bus.requestName(fullName(`~MCTP.Control.Mockup.eid_${Math.min(...byEid.keys())}`));
}
