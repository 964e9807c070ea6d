// The pieces of a `--transport` value: KIND[:TARGET[,KEY=VALUE]...].
import { printable } from '../system/text';

export function parseNumber(what: string, text: string, min: number, max: number): number {
  const value = /^(\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : NaN;
  if (value >= min && value <= max) return value;
  throw new Error(`${what} must be a number from ${min} to ${max}, not "${printable(text)}"`);
}
