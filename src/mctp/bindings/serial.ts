import { closeSync, readSync, writeSync } from 'node:fs';
import { addon, pollEvents } from '../../system/addon';
import { messageOf } from '../../system/text';
import { loadPackage } from '../../system/load-package';
import { type Binding, farEnd, type Port, type PortContext } from '../link/binding';
import { createCodec } from '../link/codec';
import { attempt, drainWith, openDevice } from './device';

interface Line {
  readonly fd: number;
  close(): Promise<void>;
}

interface SerialPackage {
  SerialPort: { binding: { open(options: { path: string; baudRate: number }): Promise<Line> } };
}

const mostQueuedBytes = 256 * 1024;

export function serialBinding(path: string, baudRate: number): Binding {
  return { peers: farEnd, open: async (context) => port(await openLine(path, baudRate), context) };
}

/** serialport locks the line, and sets its speed and raw mode. */
async function openLine(path: string, baudRate: number): Promise<Line> {
  // Held until then, so that the check is not a last close, which would drop DTR.
  const probe = openDevice(path, 'is the serial driver loaded?');
  try {
    // Loaded here, since it brings net and stream, which would slow the start of every tool.
    const { isatty } = loadPackage('node:tty') as typeof import('node:tty');
    if (!isatty(probe)) throw new Error(`${path} is not a serial line`);
    const { SerialPort } = loadPackage('serialport') as SerialPackage;
    return await SerialPort.binding.open({ path, baudRate });
  } catch (error) {
    if (!messageOf(error).includes('Cannot lock port')) throw error;
    throw new Error(`another program, such as nsmd, has locked ${path}`, { cause: error });
  } finally {
    closeSync(probe);
  }
}

/** We read the descriptor ourselves: serialport's reader cannot be drained, and spins on a hang-up. */
function port(line: Line, context: PortContext): Port {
  const input = Buffer.alloc(4096);
  let output: Buffer = Buffer.alloc(0);
  let isOpen = true;

  function read(): boolean {
    const length = isOpen ? attempt(context, () => readSync(line.fd, input)) : undefined;
    if (length === 0) context.lost('the line hung up');
    if (length) context.receive(input.subarray(0, length));
    return length === input.length;
  }

  function flush(): void {
    output = output.subarray(attempt(context, () => writeSync(line.fd, output)) ?? 0);
    watcher.watch(pollEvents.readable | (output.length > 0 ? pollEvents.writable : 0));
  }

  const watcher = new (addon().Watcher)(line.fd, (events) => {
    if (events & pollEvents.writable) flush();
    if (events & pollEvents.readable) read();
  });
  watcher.watch(pollEvents.readable);

  return {
    codec: createCodec('serial', context.mtu),
    write(frames) {
      if (output.length > mostQueuedBytes) throw new Error('the send queue is full');
      output = Buffer.concat([output, ...frames]);
      flush();
    },
    drain: () => drainWith(read),
    close() {
      isOpen = false;
      watcher.close();
      line.close().catch(() => undefined);
    },
  };
}
