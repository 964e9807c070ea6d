// Non-blocking AF_UNIX sockets. A name that starts with NUL is abstract, and any other is a path.
import { closeSync } from 'node:fs';
import { addon } from './addon';

const unixFamily = 1;
const socketTypes = { stream: 1, datagram: 2, seqpacket: 5 } as const;
export type SocketType = keyof typeof socketTypes;

export const longestSocketName = 108;

/** Unpadded, since Node's own padding to 108 bytes makes a different abstract name. */
function addressOf(name: string): Buffer {
  const bytes = Buffer.from(name);
  if (bytes.length > longestSocketName) {
    throw new Error(`a socket name holds at most ${longestSocketName} bytes, not ${bytes.length}`);
  }
  return Buffer.concat([new Uint8Array(Uint16Array.of(unixFamily).buffer), bytes]);
}

/** A new socket that `prepare` has accepted; if that throws, nothing is left open. */
export function openSocket(family: number, type: number, prepare: (fd: number) => void): number {
  const fd = addon().socket(family, type);
  try {
    prepare(fd);
  } catch (error) {
    closeSync(fd);
    throw error;
  }
  return fd;
}

/** Returns the descriptor. A local connection is made or refused at once. */
export function connectUnix(name: string, type: SocketType): number {
  return openSocket(unixFamily, socketTypes[type], (fd) => addon().connect(fd, addressOf(name)));
}

/** Sends one datagram. False if the receiver's queue is full; any other failure throws. */
export function sendDatagram(name: string, data: Uint8Array): boolean {
  const fd = connectUnix(name, 'datagram');
  try {
    return addon().send(fd, data) !== undefined;
  } finally {
    closeSync(fd);
  }
}

export function listenUnix(name: string, type: SocketType): number {
  return openSocket(unixFamily, socketTypes[type], (fd) => {
    addon().bind(fd, addressOf(name));
    addon().listen(fd);
  });
}
