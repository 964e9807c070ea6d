import { closeSync, openSync, readSync } from 'node:fs';

/** Up to 256 bytes. node:crypto would keep far more memory than this is worth. */
export function randomBytes(size: number): Buffer {
  const bytes = Buffer.alloc(size);
  const source = openSync('/dev/urandom', 'r');
  try {
    readSync(source, bytes);
  } finally {
    closeSync(source);
  }
  return bytes;
}
