// What the commands have in common that return their data in parts.
import { bytes, enumeration, u32, u8, type Value } from '../wire';

/** Which part a request asks for. */
export const cursor = { handle: u32, operation: enumeration(u8, { first: 1, next: 0 }) };
export const firstPart = { handle: 0, operation: 'first' } as const;

export const position = enumeration(u8, { whole: 5, start: 1, middle: 2, end: 4 });
export const part = { nextHandle: u32, position, data: bytes() };

export type Cursor = Value<typeof cursor>;
export type Part = Value<typeof part>;

export const transferRefusals = { invalidTransferHandle: 0x80, invalidTransferOperation: 0x81 };

export function nextPart<Q extends Cursor>(
  { nextHandle, position }: Part,
  request: Q,
): Q | undefined {
  if (position === 'whole' || position === 'end') return undefined;
  return { ...request, handle: nextHandle, operation: 'next' };
}
