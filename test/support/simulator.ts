// Simulated devices for tests. docs/simulator.md describes what a test can do with a device.
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { tagOwner, type Transport } from '../../src/mctp/transport';
import { board, type Counts, slots } from '../../src/sim/board';
import { SimulatedDevice } from '../../src/sim/device';
import { ModelledDevice } from '../../src/sim/model';
import { parseRecording } from '../../src/sim/recording';
import { replay } from '../../src/sim/replay';
import { bmcEid, type Responder } from '../../src/sim/responder';
import { serveDevices } from '../../src/sim/serve';
import { type Clock, systemClock } from '../../src/system/clock';
import { referencePath } from './reference';

export * as faults from '../../src/sim/faults';

/** A modelled device at its usual EID: `modelled('GPU', 1)` is EID 31. */
export const modelled = (type = 'GPU', instance = 0, more: { eid?; uuid?; clock? } = {}) =>
  new ModelledDevice(
    { type, instance, eid: slots[type].firstEid + instance, ...more },
    more.clock ?? systemClock,
  );

export const modelledBoard = (counts: Counts = {}, clock: Clock = systemClock) =>
  board(counts, clock);

/** The recorded GB200: GPUs at EIDs 30 to 33, baseboards at 40 and 41, roots of trust at 50 to 54. */
export const gb200Devices = (clock: Clock = systemClock) =>
  parseRecording(readFileSync(referencePath('gb200/devices.jsonl'), 'utf8')).map(
    (recorded) => new SimulatedDevice(recorded, replay(recorded.exchanges), clock),
  );

/** Serves devices on a demux socket of a unique name, from this process. */
export const startSimulator = <D extends Responder>(devices: readonly D[]) =>
  serveDevices(`nsmd-test-${randomUUID()}`, devices);

/** A transport with no socket, for tests on a FakeClock. Messages arrive in a microtask. */
export function memoryTransport(devices: readonly Responder[]): Transport {
  const queue = [];
  const drain = () => {
    while (queue.length > 0) queue.shift()();
  };
  const ends = new Set<{ eid; messageType; receiver }>();
  const linkOf = (eid) => ({
    open(messageType, receiver) {
      const end = { eid, messageType, receiver };
      ends.add(end);
      const send = (to, body, replyTo) => {
        const tag = replyTo === undefined ? tagOwner : replyTo & ~tagOwner;
        const copy = Buffer.from(body);
        for (const other of ends) {
          // Whatever a device sends is for the BMC.
          if (other.eid !== (eid === bmcEid ? to : bmcEid)) continue;
          if (other.messageType !== messageType) continue;
          queue.push(() => ends.has(other) && other.receiver(eid, copy, tag));
        }
        queueMicrotask(drain);
      };
      return { send, drain, close: () => void ends.delete(end) };
    },
  });
  for (const device of devices) device.attach(linkOf(device.eid));
  return { name: 'memory', ...linkOf(bmcEid), ready: async () => {}, close: () => ends.clear() };
}
