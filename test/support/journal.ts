// A stand-in for journald's socket.
import { closeSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { addon } from '../../src/system/addon';
import { openSocket } from '../../src/system/unix-socket';

/** Give the daemon `env`. `onEntry` gets each entry's fields, which also collect in `entries`. */
export function startJournal(onEntry?) {
  const folder = mkdtempSync(join(tmpdir(), 'nsmd-journal-'));
  const path = join(folder, 'socket');
  const address = Buffer.concat([Buffer.of(1, 0), Buffer.from(path)]);
  const fd = openSocket(1, 2, (socket) => addon().bind(socket, address));
  const entries = [];
  const buffer = Buffer.alloc(65536);
  const watcher = new (addon().Watcher)(fd, () => {
    const lines = buffer
      .toString('utf8', 0, addon().receive(fd, buffer) ?? 0)
      .trimEnd()
      .split('\n');
    entries.push(Object.fromEntries(lines.map((line) => line.split(/=(.*)/, 2))));
    onEntry?.(entries.at(-1));
  });
  watcher.watch(1);
  const stop = () => {
    watcher.close();
    closeSync(fd);
    rmSync(folder, { recursive: true });
  };
  return { entries, env: { NSMD_JOURNAL_SOCKET: path }, stop };
}
