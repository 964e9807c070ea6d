import { readFileSync, statSync } from 'node:fs';

/** The whole of a regular file of at most `limit` bytes. */
export function readLimited(file: string, limit: number): Buffer {
  const stats = statSync(file);
  if (!stats.isFile()) throw new Error('it is not a regular file');
  if (stats.size > limit) throw new Error(`it is larger than ${limit >> 20} MiB`);
  return readFileSync(file);
}
