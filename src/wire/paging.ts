import { DecodeError } from './cursor';
import { encode, type Field } from './field';

export const pageLimit = 4096;

/** A command of any protocol, as far as paging is concerned. */
export interface Paged<Request, Response> {
  readonly name: string;
  readonly request: Field<Request>;
  /** In a paged command: the request for the page after `response`, if there is one. */
  nextPage?(response: Response, request: Request): Request | undefined;
}

/** Follows a paged command to its end. A chain that loops or never ends is a DecodeError. */
export async function readPages<Q, R>(
  command: Paged<Q, R>,
  first: Q,
  call: (request: Q) => Promise<R>,
  limit = pageLimit,
): Promise<R[]> {
  const pages: R[] = [];
  const asked = new Set<string>();
  for (let request: Q | undefined = first; request !== undefined;) {
    const key = encode(command.request, request).toString('hex');
    if (asked.has(key)) throw new DecodeError(`the pages of ${command.name} loop`);
    if (asked.size === limit) throw new DecodeError(`${command.name} has over ${limit} pages`);
    asked.add(key);
    const page = await call(request);
    pages.push(page);
    request = command.nextPage?.(page, request);
  }
  return pages;
}
