import { closeSync, fstatSync, ftruncateSync, readSync, writeSync } from 'node:fs';
import { addon, seals } from './addon';

function create(name: string, fill: (descriptor: number) => void, sealed: number): number {
  const descriptor = addon().createMemfd(name);
  try {
    fill(descriptor);
    addon().seal(descriptor, seals.shrink | seals.grow | seals.seal | sealed);
    return descriptor;
  } catch (error) {
    closeSync(descriptor);
    throw error;
  }
}

/** A memfd that keeps its size. Pages take memory only once they are written. */
export function fixedMemfd(name: string, size: number): number {
  return create(name, (descriptor) => ftruncateSync(descriptor, size), 0);
}

/** A memfd that holds `bytes`, and that nobody can change. */
export function sealedMemfd(name: string, bytes: Buffer): number {
  return create(name, (to) => writeSync(to, bytes, 0, bytes.length, 0), seals.write);
}

/** Reads a memfd from its start, wherever its offset is, and closes it. */
export function takeContents(descriptor: number, limit: number): Buffer {
  try {
    const { size } = fstatSync(descriptor);
    if (size > limit) throw new Error(`the file that was passed is larger than ${limit} bytes`);
    const bytes = Buffer.alloc(size);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, size, 0));
  } finally {
    closeSync(descriptor);
  }
}
