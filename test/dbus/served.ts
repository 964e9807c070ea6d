import { afterAll, afterEach, beforeAll, beforeEach } from 'vitest';
import { connectBus } from '../../src/dbus/connection';
import { ObjectStore } from '../../src/dbus/store';
import { startBus } from '../support/bus';

export const service = 'com.example.Test';
export const turn = () => new Promise((resolve) => setImmediate(resolve));

/** Gives each test of a file a fresh store, an independent client, and a `peer` of our own kind. */
export function serveEachTest() {
  const served = {
    /** The signals since the last call. A reply cannot overtake them. */
    async signals() {
      await served.client.call('/', 'org.freedesktop.DBus.Peer', 'Ping');
      return recorded.splice(0);
    },
  };
  let recorded;
  beforeAll(async () => {
    served.daemon = await startBus();
  });
  afterAll(() => served.daemon.stop());
  beforeEach(async () => {
    served.bus = await connectBus(served.daemon.address);
    served.peer = await connectBus(served.daemon.address);
    served.store = new ObjectStore(served.bus);
    served.store.addObjectManager('/');
    await served.bus.requestName(service);
    served.client = await served.daemon.client(service);
    recorded = await served.client.recordSignals();
  });
  afterEach(async () => {
    await served.bus.ask('ReleaseName', service);
    for (const connection of [served.bus, served.peer, served.client]) connection.close();
  });
  return served;
}
