import { randomUUID } from 'node:crypto';
import { board, type Counts, slots } from '../sim/board';
import type { ModelledDevice } from '../sim/model';
import { serveDevices } from '../sim/serve';
import { systemClock } from '../system/clock';
import { checkInteger } from './arguments';

export interface Simulation {
  /** For `withDevice`, or for any program's `--transport`. */
  readonly transport: string;
  readonly devices: readonly ModelledDevice[];
  device(eid: number): ModelledDevice;
  /** Until then, it keeps the process alive. */
  stop(): void;
}

/** Serves a simulated board from this process, on a demux socket of its own. */
export function simulate(counts: Counts = {}): Simulation {
  for (const [type, count] of Object.entries<number | undefined>(counts)) {
    if (!Object.hasOwn(slots, type)) {
      throw new RangeError(`no kind of device is called ${type}. Use ${Object.keys(slots).join()}`);
    }
    checkInteger(type, count ?? 0, 0, slots[type as keyof Counts].most);
  }
  const name = `nsmd-simulation-${randomUUID()}`;
  const { transport, devices, device, stop } = serveDevices(name, board(counts, systemClock));
  return { transport, devices, device, stop };
}
