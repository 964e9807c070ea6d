// The i3c-mctp character devices: one transfer for each read or write, without the address byte.
import { closeSync, readdirSync, readFileSync, readSync, write } from 'node:fs';
import { basename } from 'node:path';
import { promisify } from 'node:util';
import { pollEvents } from '../../system/addon';
import { type Binding, farEnd, type Port, type PortContext } from '../link/binding';
import { createCodec } from '../link/codec';
import { attempt, drainWith, FrameQueue, openDevice, watchDevice } from './device';

export interface I3cSettings {
  /** A path, or the target's provisioned id. */
  readonly device: string | number;
  /** The target's dynamic address, which the PEC covers. */
  readonly address: number | undefined;
  readonly driverAddsPec: boolean;
}

const headerSize = 4;

export function i3cBinding(settings: I3cSettings): Binding {
  return { peers: farEnd, open: (context) => port(settings, context) };
}

/** A hexadecimal attribute of the I3C device behind the node `name`. */
function attribute(name: string, key: string): number | undefined {
  const path = `/sys/class/${name.replace(/-\d+$/, '')}/${name}/device/${key}`;
  return unlessFailing(() => parseInt(readFileSync(path, 'utf8'), 16) || undefined);
}

function pathOf(provisionedId: number): string {
  const names = unlessFailing(() => readdirSync('/sys/class/i3c-mctp'));
  if (!names) throw new Error('/sys/class/i3c-mctp does not exist: it needs the i3c-mctp driver');
  const name = names.find((candidate) => attribute(candidate, 'pid') === provisionedId);
  if (!name)
    throw new Error(`no I3C device has the provisioned id 0x${provisionedId.toString(16)}`);
  return `/dev/${name}`;
}

function port(settings: I3cSettings, context: PortContext): Port {
  const { device, driverAddsPec } = settings;
  const path = typeof device === 'string' ? device : pathOf(device);
  const fd = openDevice(path, 'it needs the i3c-mctp driver, and a device on the bus');
  const watcher = watchDevice(path, fd, read);
  const name = basename(path);
  const address = driverAddsPec ? 0 : (settings.address ?? attribute(name, 'dynamic_address'));
  if (address === undefined) {
    watcher.close();
    closeSync(fd);
    throw new Error(`sysfs has no dynamic address for ${name}: give address=, or pec=driver`);
  }

  const isTarget = name.includes('target');
  const framing = isTarget ? 'i3cTarget' : 'i3cController';
  const addressSize = driverAddsPec ? 0 : 1;
  const input = Buffer.alloc(2 * addressSize + headerSize + context.mtu);
  const queue = new FrameQueue(context, (frame) =>
    promisify(write)(fd, frame.subarray(addressSize)),
  );
  const addressByte = (address << 1) | (isTarget ? 0 : 1);
  let isOpen = true;

  function read(): boolean {
    input[0] = addressByte;
    const length = isOpen && attempt(context, () => readSync(fd, input.subarray(addressSize)));
    if (length === 0) context.lost('the device has gone');
    if (length) context.receive(input.subarray(0, addressSize + length));
    return Boolean(length);
  }

  watcher.watch(pollEvents.readable);
  return {
    codec: createCodec(driverAddsPec ? 'bare' : framing, context.mtu, address),
    write: (frames) => queue.push(frames),
    drain: () => drainWith(read),
    close() {
      isOpen = false;
      watcher.close();
      queue.close(() => closeSync(fd));
    },
  };
}

function unlessFailing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
