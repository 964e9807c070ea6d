// A tool's output. It bypasses process.stdout, which takes milliseconds to set up.
import { writeSync } from 'node:fs';
import { escapeControls } from '../system/text';

const pause = new Int32Array(new SharedArrayBuffer(4));

function writeAll(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // The reader has seen enough, as `head` does.
      if (code === 'EPIPE') process.exit();
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(pause, 0, 0, 1);
    }
  }
}

export const print = (line: string): void => writeAll(1, `${line}\n`);
export const printError = (line: string): void => writeAll(2, `${line}\n`);
export const printJson = (value: unknown): void => print(toJson(value));

/** A number that is printed with a fraction even when it is whole, as C++ prints a double. */
export class Real {
  constructor(readonly value: number) {}
}

const escapeUnit = (unit: string): string =>
  `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** JSON.stringify leaves characters that a terminal obeys, beyond the first 32. */
const quote = (text: string): string =>
  escapeControls(JSON.stringify(text), (found) => found.replace(/./gs, escapeUnit));

/** Indented by 4. A bigint keeps every digit, bytes become hex text, and a Map an object. */
export function toJson(value: unknown, indent = ''): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'bigint') return value.toString();
  if (value instanceof Real) return toJson(value.value).replace(/^-?\d+$/, '$&.0');
  if (Buffer.isBuffer(value)) return quote(value.toString('hex'));
  if (typeof value !== 'object' || value === null) return JSON.stringify(value ?? null);

  const inner = `${indent}    `;
  const block = (open: string, lines: string[], close: string): string =>
    lines.length === 0
      ? open + close
      : `${open}\n${inner}${lines.join(`,\n${inner}`)}\n${indent}${close}`;
  if (Array.isArray(value)) {
    const items = value.map((item) => toJson(item, inner));
    return block('[', items, ']');
  }
  const entries: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
  const members = entries
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => `${quote(String(key))}: ${toJson(member, inner)}`);
  return block('{', members, '}');
}
