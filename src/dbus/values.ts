import { isDeepStrictEqual } from 'node:util';
import { checkedSignature, elementOf, typeOf } from './signature';
import type { Type, Variant } from './signature';

/** The value of an `h` that holds nothing. D-Bus has no such thing, so clients get /dev/null. */
export const noDescriptor = -1;

const maxDepth = 48;
const maxElements = 2 ** 20;

/** The lowest value of each integer type, and the first that is too high. */
const ranges: Record<string, readonly [number, number] | undefined> = {
  y: [0, 2 ** 8],
  n: [-(2 ** 15), 2 ** 15],
  q: [0, 2 ** 16],
  i: [-(2 ** 31), 2 ** 31],
  u: [0, 2 ** 32],
  x: [-(2 ** 63), 2 ** 63],
  t: [0, 2 ** 64],
  h: [noDescriptor, 2 ** 31],
};

export const isObjectPath = (path: string): boolean =>
  path === '/' || (/^\/[\w/]*\w$/.test(path) && !path.includes('//'));

export const isWithin = (path: string, root: string): boolean =>
  path.startsWith(root) &&
  (root === '/' || path.length === root.length || path[root.length] === '/');

export const parentOf = (path: string): string => path.slice(0, path.lastIndexOf('/') || 1);

/** A 64-bit integer is a number wherever that is exact. */
export function narrow(value: bigint): number | bigint {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** A dictionary is a record if its keys are text, and a Map otherwise. */
export function dictionary(entry: Type, entries: [unknown, unknown][]): unknown {
  return 'sog'.includes(elementOf(entry).code) ? Object.fromEntries(entries) : new Map(entries);
}

export function entriesOf(value: object): [unknown, unknown][] {
  return value instanceof Map ? [...(value as Map<unknown, unknown>)] : Object.entries(value);
}

function misfit(type: Type, value: unknown): Error {
  const shown = typeof value === 'object' && value ? 'this object' : String(value).slice(0, 80);
  return new RangeError(`${shown} does not fit the D-Bus type ${type.signature}`);
}

function checkedInteger(type: Type, value: unknown): number | bigint {
  const [lowest, tooHigh] = ranges[type.code] ?? [0, 0];
  const whole = typeof value === 'number' ? Math.trunc(value) + 0 : value;
  if (typeof whole !== 'number' && typeof whole !== 'bigint') throw misfit(type, value);
  if (!(whole >= lowest && whole < tooHigh)) throw misfit(type, value);
  return Number.isSafeInteger(whole) ? whole : narrow(BigInt(whole));
}

function checkedText(type: Type, value: unknown): string {
  if (typeof value !== 'string' || value.length > maxElements) throw misfit(type, value);
  if (type.code === 'o' && !isObjectPath(value)) throw misfit(type, value);
  if (type.code === 'g') return checkedSignature(value);
  // The bus disconnects whoever sends a NUL or a lone surrogate. Trailing NULs are only padding.
  if (!/[\0\p{Cs}]/u.test(value)) return value;
  return value.replace(/(?<!\0)\0+$/, '').replace(/[\0\p{Cs}]/gu, '\ufffd');
}

function checkedArray(type: Type, value: unknown, depth: number): unknown {
  const element = elementOf(type);
  if (element.code === '{') {
    if (typeof value !== 'object' || !value || Array.isArray(value)) throw misfit(type, value);
    const numbered = !(value instanceof Map) && !'sog'.includes(elementOf(element).code);
    const entries = entriesOf(value).map(([key, item]) =>
      checked(element, [numbered ? Number(key) : key, item], depth),
    );
    return dictionary(element, entries as [unknown, unknown][]);
  }
  const isList = Array.isArray(value) || value instanceof Uint8Array;
  if (!isList || value.length > maxElements) throw misfit(type, value);
  if (element.code === 'y' && value instanceof Uint8Array) return new Uint8Array(value);
  const items = Array.from(value as unknown[], (item) => checked(element, item, depth));
  return element.code === 'y' ? new Uint8Array(items as number[]) : items;
}

/**
 * A copy of a value in the one form that the writer takes and the reader gives. Text is cleaned,
 * an integer loses its fraction as in C, and whatever else does not fit throws.
 */
export function checked(type: Type, value: unknown, depth = 0): unknown {
  if (depth > maxDepth) throw new RangeError(`A value is nested more than ${maxDepth} deep`);
  switch (type.code) {
    case 'd':
      if (typeof value !== 'number' && typeof value !== 'bigint') throw misfit(type, value);
      return Number(value);
    case 'b':
      if (typeof value !== 'boolean') throw misfit(type, value);
      return value;
    case 's':
    case 'o':
    case 'g':
      return checkedText(type, value);
    case 'a':
      return checkedArray(type, value, depth + 1);
    case '(':
    case '{':
      return checkedAll(type.children, value, depth + 1);
    case 'v': {
      const { signature, value: inner } = (value ?? {}) as Partial<Variant>;
      if (typeof signature !== 'string') throw misfit(type, value);
      const content = checked(typeOf(signature), inner, depth + 1);
      return { signature: checkedSignature(signature), value: content };
    }
    default:
      return checkedInteger(type, value);
  }
}

export function checkedAll(types: readonly Type[], values: unknown, depth = 0): unknown[] {
  if (!Array.isArray(values) || values.length !== types.length) {
    throw new RangeError(`Expected the values (${types.map((type) => type.signature).join('')})`);
  }
  return types.map((type, index) => checked(type, values[index], depth));
}

/** The zero of a type, as an unset member of a C++ interface has it. */
export function emptyValue(type: Type): unknown {
  if (type.code === '(') return type.children.map(emptyValue);
  if (type.code === 'a') return checked(type, elementOf(type).code === '{' ? {} : []);
  if (type.code === 'v') return { signature: 's', value: '' };
  return { b: false, s: '', g: '', o: '/', h: noDescriptor }[type.code] ?? 0;
}

/** Compares checked values by content. NaN equals NaN. */
export function sameValue(a: unknown, b: unknown): boolean {
  return typeof a === 'object' ? isDeepStrictEqual(a, b) : a === b || Object.is(a, b);
}

/** A received value with each variant replaced by its content. */
export function unwrapped(type: Type, value: unknown): unknown {
  if (!type.signature.includes('v')) return value;
  if (type.code === 'v') {
    return unwrapped(typeOf((value as Variant).signature), (value as Variant).value);
  }
  if (type.code !== 'a') {
    return type.children.map((field, index) => unwrapped(field, (value as unknown[])[index]));
  }
  const element = elementOf(type);
  if (element.code !== '{') return (value as unknown[]).map((item) => unwrapped(element, item));
  const entries = entriesOf(value as object).map((entry) => unwrapped(element, entry));
  return dictionary(element, entries as [unknown, unknown][]);
}
