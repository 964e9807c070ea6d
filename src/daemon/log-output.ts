import { constants, fstatSync, openSync, writeSync } from 'node:fs';
import { addon, codeOf } from '../system/addon';

const backlogLimit = 128 * 1024;
const retryPause = 100;

/** Returns how many bytes went, or undefined if none can yet. */
type Write = (bytes: Buffer) => number | undefined;

function withoutBlocking(): Write {
  const stats = fstatSync(2);
  if (stats.isSocket()) return (bytes) => addon().send(2, bytes);
  const descriptor = stats.isFile() ? 2 : reopenStderr();
  return (bytes) => writeSync(descriptor, bytes);
}

/** A descriptor of our own, so that the shell's does not become non-blocking too. */
function reopenStderr(): number {
  const { O_WRONLY, O_NONBLOCK, O_NOCTTY } = constants;
  try {
    return openSync('/proc/self/fd/2', O_WRONLY | O_NONBLOCK | O_NOCTTY);
  } catch {
    // It belongs to another user. Node makes a pipe non-blocking as it sets up this stream.
    return process.stderr.fd;
  }
}

/** Stderr, for a process that must not wait for it or end with it. */
export class LogOutput {
  private readonly send = withoutBlocking();
  private readonly backlog: Buffer[] = [];
  private size = 0;
  private dropped = 0;

  /** `onDropped` is told how many lines were lost, once stderr has caught up. */
  constructor(private readonly onDropped: (count: number) => void) {}

  write(line: string): void {
    if (this.size > backlogLimit) {
      this.dropped++;
      return;
    }
    const bytes = Buffer.from(line);
    this.size += bytes.length;
    if (this.backlog.push(bytes) === 1) this.flush();
  }

  private flush(): void {
    for (let bytes; (bytes = this.backlog[0]);) {
      const sent = this.trySend(bytes);
      this.size -= sent;
      if (sent < bytes.length) {
        this.backlog[0] = bytes.subarray(sent);
        setTimeout(() => this.flush(), retryPause).unref();
        return;
      }
      this.backlog.shift();
    }
    const { dropped } = this;
    this.dropped = 0;
    if (dropped > 0) this.onDropped(dropped);
  }

  private trySend(bytes: Buffer): number {
    try {
      return this.send(bytes) ?? 0;
    } catch (error) {
      // A closed pipe or a full disk leaves nowhere to complain.
      return codeOf(error) === 'EAGAIN' ? 0 : bytes.length;
    }
  }
}
