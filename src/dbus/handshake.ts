import { closeSync } from 'node:fs';
import { unescape } from 'node:querystring';
import { addon, codeOf, pollEvents } from '../system/addon';
import { messageOf, printable } from '../system/text';
import { connectUnix } from '../system/unix-socket';

function socketName(address: string): string {
  const [, kind, name] = /^unix:(?:.*,)?(path|abstract)=([^,]+)/.exec(address) ?? [];
  if (!name) throw new Error('only unix:path= and unix:abstract= addresses are supported');
  return (kind === 'abstract' ? '\0' : '') + unescape(name);
}

function readable(socket: number, timeLimit: number): Promise<void> {
  return new Promise((resolve, reject) => {
    const watcher = new (addon().Watcher)(socket, () => {
      clearTimeout(timer);
      watcher.close();
      resolve();
    });
    const expire = (): void => {
      watcher.close();
      reject(new Error(`no answer within ${timeLimit / 1000} s`));
    };
    // The socket is polled before an immediate runs, so a pause of this process is no timeout.
    const timer = setTimeout(() => setImmediate(expire), timeLimit);
    watcher.watch(pollEvents.readable);
  });
}

async function exchange(
  socket: number,
  request: string,
  expected: string,
  timeLimit: number,
): Promise<void> {
  addon().send(socket, Buffer.from(`${request}\r\n`));
  const line = Buffer.alloc(256);
  let length = 0;
  while (!line.includes('\n')) {
    await readable(socket, timeLimit);
    const count = addon().receive(socket, line.subarray(length));
    if (count === 0) throw new Error('it hung up');
    length += count ?? 0;
  }
  const answer = line.toString('latin1', 0, length).trim();
  if (!answer.startsWith(expected)) throw new Error(`it answered "${printable(answer)}"`);
}

async function open(address: string, timeLimit: number): Promise<number> {
  const socket = connectUnix(socketName(address), 'stream');
  try {
    const user = Buffer.from(String(process.geteuid?.())).toString('hex');
    await exchange(socket, `\0AUTH EXTERNAL ${user}`, 'OK', timeLimit);
    await exchange(socket, 'NEGOTIATE_UNIX_FD', 'AGREE_UNIX_FD', timeLimit);
    addon().send(socket, Buffer.from('BEGIN\r\n'));
    return socket;
  } catch (error) {
    closeSync(socket);
    throw error;
  }
}

/** An authenticated socket that can carry descriptors, to the first of `a;b;…` that works. */
export async function openBusSocket(addresses: string, timeLimit: number): Promise<number> {
  const causes: string[] = [];
  for (const address of addresses.split(';').filter(Boolean)) {
    try {
      return await open(address, timeLimit);
    } catch (error) {
      causes.push(codeOf(error) ?? messageOf(error));
    }
  }
  throw new Error(`cannot connect to the D-Bus at ${addresses}: ${causes.join('; ')}`);
}
