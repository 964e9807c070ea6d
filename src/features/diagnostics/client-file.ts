// A client's descriptor may be anything, on any file system, so it is used only off the event loop.
import * as fs from 'node:fs';
import { promisify } from 'node:util';
import { invalidArgument } from '../../dbus/errors';
import { messageOf } from '../../system/text';

const fstat = promisify(fs.fstat);
const read = promisify(fs.read);
const write = promisify(fs.write);
const truncate = promisify(fs.ftruncate);

async function overwrite(descriptor: number, data: Buffer): Promise<void> {
  // Emptied first, since a descriptor in append mode ignores the position.
  await truncate(descriptor, 0);
  for (let done = 0; done < data.length;) {
    done += (await write(descriptor, data, done, data.length - done, done)).bytesWritten;
  }
}

async function contentOf(descriptor: number, limit: number): Promise<Buffer> {
  try {
    const stats = await fstat(descriptor);
    if (!stats.isFile()) throw new Error('it is no regular file or memfd');
    if (stats.size > limit) throw new Error(`it has over ${limit} bytes`);
    const { buffer, bytesRead } = await read(descriptor, Buffer.alloc(limit), 0, limit, 0);
    const content = buffer.subarray(0, bytesRead);
    // Shows that it could take the answer, before anything is done.
    await overwrite(descriptor, content);
    return content;
  } catch (error) {
    throw invalidArgument(`the descriptor is of no use: ${messageOf(error)}`);
  }
}

/** Replaces a file's content, of at most `limit` bytes, with the answer to it. Closes the file. */
export async function answerInPlace(
  descriptor: number,
  limit: number,
  answer: (content: Buffer) => Promise<Buffer>,
): Promise<void> {
  try {
    await overwrite(descriptor, await answer(await contentOf(descriptor, limit)));
  } finally {
    await new Promise((closed) => fs.close(descriptor, closed));
  }
}
