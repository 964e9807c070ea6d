// Each side sends by writing as the controller. What others write to us, the kernel queues.
import { closeSync, constants, readSync } from 'node:fs';
import { promisify } from 'node:util';
import { pollEvents } from '../../system/addon';
import { hex } from '../../system/text';
import { loadPackage } from '../../system/load-package';
import type { Binding, Port, PortContext } from '../link/binding';
import { createCodec } from '../link/codec';
import { attempt, drainWith, FrameQueue, openDevice, watchDevice } from './device';

interface Bus {
  i2cWrite(address: number, size: number, data: Buffer, done: (error: unknown) => void): void;
  close(done: () => void): void;
}

interface I2cPackage {
  openSync(bus: number, options: { forceAccess: boolean }): Bus;
}

/** The first and the last that are not reserved. */
export const i2cAddresses = [0x08, 0x77] as const;

export interface I2cSettings {
  readonly bus: number;
  /** Our own. */
  readonly address: number;
  readonly peers: readonly number[];
  /** Behind a mux, the parent bus has the queue. */
  readonly queueBus: number;
}

export function i2cBinding(settings: I2cSettings): Binding {
  return { peers: settings.peers, open: (context) => port(settings, context) };
}

function port({ bus: number, address, peers, queueBus }: I2cSettings, context: PortContext): Port {
  if (peers.length === 0 && context.role !== 'device') {
    throw new Error('it needs the address of each device, as in peer=0x1d');
  }
  closeSync(openDevice(`/dev/i2c-${number}`, 'it needs that bus, and CONFIG_I2C_CHARDEV'));
  // Forced, since after a refused address i2c-bus would write to address 0, the general call.
  const bus = (loadPackage('i2c-bus') as I2cPackage).openSync(number, { forceAccess: true });
  const write = promisify(bus.i2cWrite.bind(bus));
  const queue = new FrameQueue(context, (frame) =>
    write(frame.readUInt8(0) >> 1, frame.length - 1, frame.subarray(1)),
  );

  const client = 0x1000 | address;
  const devices = '/sys/bus/i2c/devices';
  const path = `${devices}/${queueBus}-${client.toString(16)}/slave-mqueue`;
  const remedy = `echo slave-mqueue ${hex(client)} > ${devices}/i2c-${queueBus}/new_device`;
  const ifMissing = `it needs the slave-mqueue driver, and: ${remedy}`;
  const fd = openDevice(path, ifMissing, constants.O_RDONLY);
  const input = Buffer.alloc(512);
  let isOpen = true;

  function read(): boolean {
    const length = isOpen && attempt(context, () => readSync(fd, input, 0, input.length, 0));
    if (length) context.receive(input.subarray(0, length));
    return Boolean(length);
  }

  // One notice may stand for several frames, and the queue holds fewer than a drain reads.
  const drain = (): void => drainWith(read);
  const watcher = watchDevice(path, fd, drain);
  watcher.watch(pollEvents.priority);

  return {
    codec: createCodec('i2c', context.mtu, address),
    write(frames) {
      // A request may claim any sender, and a reply to the general call would reach every chip.
      const to = (frames[0]?.[0] ?? 0) >> 1;
      if (to < i2cAddresses[0] || to > i2cAddresses[1]) throw new Error(`${hex(to)} is reserved`);
      queue.push(frames);
    },
    drain,
    close() {
      isOpen = false;
      watcher.close();
      closeSync(fd);
      queue.close(() => bus.close(() => undefined));
    },
  };
}
