// Each device's D-Bus object: NVIDIA's methods that send events, and ours.
import type { Bus } from '../../dbus/connection';
import { invalidArgument } from '../../dbus/errors';
import { dbusInterface, fullName } from '../../dbus/schema';
import { ObjectStore, type Row } from '../../dbus/store';
import * as events from '../../nsm/events';
import type { SimulatedDevice } from '../../sim/device';
import { messageOf } from '../../system/text';
import { decode, struct } from '../../wire';
import { parseEvent, parseMisbehaviour } from './orders';

const generators = dbusInterface(
  '~NSM.Device',
  {},
  {
    genRediscoveryEvent: 'yb->',
    genResetRequiredEvent: 'yb->',
    genXIDEvent: 'ybyuuts->',
    genThreasholdEvent: 'ybbbbbbbby->',
    genFabricManagerStateEvent: 'ybyytt->',
    genRawEvent: 'yybyyyq->',
  },
);

const simulator = dbusInterface(
  '~NSM.Simulator',
  {},
  { Misbehave: 's->', Behave: '->', SendEvent: 's->' },
);

/** Whatever fails here fails for the caller's arguments. */
function blamingCaller(act: () => void): void {
  try {
    act();
  } catch (error) {
    throw invalidArgument(messageOf(error));
  }
}

function serveGenerators(row: Row<typeof generators>, device: SimulatedDevice): void {
  const emit: SimulatedDevice['emit'] = (...args) => blamingCaller(() => device.emit(...args));
  row.onCall('genRediscoveryEvent', ([to, acknowledge]) =>
    emit(events.rediscoveryEvent, {}, { to, acknowledge }),
  );
  row.onCall('genResetRequiredEvent', ([to, acknowledge]) =>
    emit(events.resetRequiredEvent, {}, { to, acknowledge }),
  );
  row.onCall('genXIDEvent', ([to, acknowledge, flags, xid, sequence, time, text]) =>
    emit(
      events.xidEvent,
      { flags, xid, sequence, nanoseconds: BigInt(time), text },
      { to, acknowledge },
    ),
  );
  row.onCall('genThreasholdEvent', ([to, acknowledge, ...rest]) => {
    const bits = rest.slice(0, -1).reduce<number>((word, isSet, bit) => word | (+isSet << bit), 0);
    const data = decode(events.portThresholdEvent.data, Buffer.of(rest[7], 0, 0, 0, bits, 0, 0, 0));
    emit(events.portThresholdEvent, data, { to, acknowledge });
  });
  row.onCall('genFabricManagerStateEvent', ([to, acknowledge, state, report, time, seconds]) => {
    const data = {
      state,
      report,
      lastRestartTime: BigInt(time),
      secondsSinceRestart: BigInt(seconds),
    };
    emit(events.fabricManagerStateEvent, data, { to, acknowledge });
  });
  row.onCall('genRawEvent', ([to, messageType, acknowledge, version, id, eventClass, state]) => {
    const event = {
      name: 'Raw',
      messageType,
      version: version & 0x0f,
      id,
      eventClass,
      data: struct({}),
    };
    emit(event, {}, { to, acknowledge, state });
  });
}

export async function publishControls(
  bus: Bus,
  devices: readonly SimulatedDevice[],
): Promise<void> {
  const store = new ObjectStore(bus);
  store.addObjectManager('/');
  for (const device of devices) {
    const path = `/xyz/openbmc_project/NSM/${device.eid}`;
    serveGenerators(store.add(path, generators), device);
    const row = store.add(path, simulator);
    row.onCall('Misbehave', ([text]) => blamingCaller(() => parseMisbehaviour(text)(device)));
    row.onCall('SendEvent', ([text]) => blamingCaller(() => parseEvent(text)(device)));
    row.onCall('Behave', () => device.behave());
  }
  await Promise.all(devices.map(({ eid }) => bus.requestName(fullName(`~NSM.eid_${eid}`))));
}
