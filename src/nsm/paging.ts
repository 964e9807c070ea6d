import { DecodeError, encode } from '../wire';
import type { Command } from './command';

export const pageLimit = 4096;

/** Follows a paged command to its end. A chain that loops or never ends is a DecodeError. */
export async function readPages<Q, R>(
  command: Command<Q, R>,
  first: Q,
  call: (request: Q) => Promise<R>,
): Promise<R[]> {
  const pages: R[] = [];
  const asked = new Set<string>();
  for (let request: Q | undefined = first; request !== undefined;) {
    const key = encode(command.request, request).toString('hex');
    if (asked.has(key)) throw new DecodeError(`the pages of ${command.name} loop`);
    if (asked.size === pageLimit)
      throw new DecodeError(`${command.name} has over ${pageLimit} pages`);
    asked.add(key);
    const page = await call(request);
    pages.push(page);
    request = command.nextPage?.(page, request);
  }
  return pages;
}
