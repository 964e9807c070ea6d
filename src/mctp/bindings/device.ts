// What the bindings share: opening a device node, waiting for it, and writing to it in turn.
import { closeSync, constants, openSync } from 'node:fs';
import { addon, codeOf, type Watcher } from '../../system/addon';
import type { PortContext } from '../link/binding';

/** `ifMissing` says what would make the device appear. */
export function openDevice(path: string, ifMissing: string, access = constants.O_RDWR): number {
  try {
    return openSync(path, access | constants.O_NONBLOCK | constants.O_NOCTTY);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw error;
    throw new Error(`${path} does not exist: ${ifMissing}`, { cause: error });
  }
}

/** Closes `fd` if it cannot be waited for. */
export function watchDevice(path: string, fd: number, onReady: (events: number) => void): Watcher {
  try {
    return new (addon().Watcher)(fd, onReady);
  } catch (error) {
    closeSync(fd);
    throw new Error(`${path} is not a device that can be polled`, { cause: error });
  }
}

/** Runs a read or a write. Undefined if it would block, or has failed and lost the device. */
export function attempt<T>({ lost }: PortContext, transfer: () => T): T | undefined {
  try {
    return transfer();
  } catch (error) {
    if (codeOf(error) !== 'EAGAIN' && codeOf(error) !== 'EINTR') lost(error);
    return undefined;
  }
}

/** The most reads in one drain, so that a flood cannot starve timers. */
const readsPerDrain = 64;

export function drainWith(read: () => boolean): void {
  for (let count = 0; count < readsPerDrain && read(); count++);
}

/** Enough for two of the longest messages. */
export const mostQueuedFrames = 2048;

/** Errors that mean the device itself, and not one transfer or one peer. */
const fatalCodes = ['ENODEV', 'ENOENT', 'EBADF', 'EACCES', 'ESHUTDOWN'];

/** Sends frames one at a time through a write that blocks, and so runs on Node's thread pool. */
export class FrameQueue {
  private queued = 0;
  private closed = false;
  private tail = Promise.resolve();

  constructor(
    private readonly context: PortContext,
    private readonly write: (frame: Buffer) => Promise<unknown>,
  ) {}

  push(frames: readonly Buffer[]): void {
    if (this.queued + frames.length > mostQueuedFrames) throw new Error('the send queue is full');
    this.queued += frames.length;
    this.tail = this.tail.then(() => this.send(frames));
  }

  /** Calls `release` when no write uses the descriptor any more. */
  close(release: () => void): void {
    this.closed = true;
    void this.tail.then(release);
  }

  private async send(frames: readonly Buffer[]): Promise<void> {
    try {
      for (const frame of frames) if (!this.closed) await this.write(frame);
    } catch (error) {
      if (fatalCodes.includes(codeOf(error) ?? '')) this.context.lost(error);
      else this.context.unsent();
    }
    this.queued -= frames.length;
  }
}
