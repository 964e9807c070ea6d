import { execFileSync } from 'node:child_process';
import { closeSync, constants, openSync, readSync, writeSync } from 'node:fs';
import { addon, pollEvents } from '../../../src/system/addon';

const [unlock, getNumber] = [0x40045431, 0x80045430];
const flags = constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK;

/** A real pty. Whatever is written to `path` goes to `onData`, and `write` goes the other way. */
export function openPty(onData) {
  const master = openSync('/dev/ptmx', flags);
  const number = new Uint32Array(1);
  addon().ioctl(master, unlock, new Uint8Array(4));
  addon().ioctl(master, getNumber, new Uint8Array(number.buffer));
  const path = `/dev/pts/${number[0]}`;
  // Held open, since the master fails while nobody has the slave.
  const slave = openSync(path, flags);
  execFileSync('stty', ['-F', path, 'raw', '-echo']);
  // On a busy machine the kernel's small buffer fills before its reader has had a turn.
  let waiting = Buffer.alloc(0);
  const flush = () => {
    try {
      waiting = waiting.subarray(writeSync(master, waiting));
    } catch (error) {
      if (error.code !== 'EAGAIN') throw error;
    }
    watcher.watch(pollEvents.readable | (waiting.length > 0 ? pollEvents.writable : 0));
  };
  const watcher = new (addon().Watcher)(master, (events) => {
    if (events & pollEvents.writable) flush();
    if (!(events & pollEvents.readable)) return;
    const input = Buffer.alloc(4096);
    onData(input.subarray(0, readSync(master, input)));
  });
  watcher.watch(pollEvents.readable);
  return {
    path,
    slave,
    write(bytes) {
      // A line that nobody reads loses what is sent.
      if (waiting.length < 65_536) waiting = Buffer.concat([waiting, bytes]);
      flush();
    },
    close() {
      watcher.close();
      for (const fd of [master, slave]) closeSync(fd);
    },
  };
}

/** Two ptys joined by a null-modem cable. */
export function openPtyPair(onTheWire = (bytes) => bytes) {
  const near = openPty((bytes) => far.write(onTheWire(bytes)));
  const far = openPty((bytes) => near.write(onTheWire(bytes)));
  return { near, far, close: () => [near, far].forEach((end) => end.close()) };
}
