import { systemClock } from '../system/clock';
import { Demux } from './demux';
import type { Responder } from './responder';

export interface Served<D> {
  /** For `--transport`. */
  readonly transport: string;
  /** `demux.name` is the socket's address; `stop()` and `start()` kill and restart the server. */
  readonly demux: Demux;
  readonly devices: D[];
  readonly add: (device: D) => D;
  readonly device: (eid: number) => D;
  readonly stop: () => void;
}

/** Serves devices from this process, on the abstract demux socket `name`. */
export function serveDevices<D extends Responder>(name: string, initial: readonly D[]): Served<D> {
  const demux = new Demux(`\0${name}`, systemClock);
  const devices: D[] = [];
  const add = (device: D): D => {
    device.attach(demux.link(device.eid));
    devices.push(device);
    return device;
  };
  initial.forEach(add);
  demux.start();
  return {
    transport: `demux:${name}`,
    demux,
    devices,
    add,
    device(eid) {
      const found = devices.find((device) => device.eid === eid);
      if (!found) throw new RangeError(`no simulated device has EID ${eid}`);
      return found;
    },
    stop() {
      for (const device of devices) device.detach();
      demux.stop();
    },
  };
}
