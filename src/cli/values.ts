// Turns what was typed into the value of a field, by the field's shape.
import { readFileSync } from 'node:fs';
import { decode, encode, type Field, type Layout, type Shape, type Siblings } from '../wire';
import { UsageError } from './errors';
import { matchName } from './names';
import { byte, decimal, integer, parseBigInt } from './numbers';

const truths = { true: true, false: false, on: true, off: false, 1: true, 0: false };
const highestBit = 0xffff;

const isNumeric = (text: string): boolean => /^-?\d/.test(text);

/** Hex digits, or `@FILE` for a file's bytes, which keeps a key out of the process list. */
export function parseBytes(text: string): Buffer {
  if (text.startsWith('@')) return readFileSync(text.slice(1));
  const digits = text.replace(/^0x|[\s:]/gi, '');
  if (/^([\da-f]{2})*$/i.test(digits)) return Buffer.from(digits, 'hex');
  throw new UsageError('needs pairs of hex digits, or @FILE');
}

/** `0,2,8-11`. */
function parseBits(item: string): number[] {
  const [first = '', last = first] = item.split(/-(.*)/s);
  const low = integer(0, highestBit)(first);
  return Array.from({ length: integer(low, highestBit)(last) - low + 1 }, (_, step) => low + step);
}

function itemsOf(input: unknown): unknown[] {
  if (Array.isArray(input)) return input;
  const text = String(input).trim();
  if (text.startsWith('[')) return JSON.parse(text) as unknown[];
  return text === '' ? [] : text.split(',').map((item) => item.trim());
}

/** A JSON object or `a=1,b=2`, with its keys spelt as `names` spells them. */
function membersOf(input: unknown, names: readonly string[]): Map<string, unknown> {
  const given: unknown =
    typeof input === 'string' && input.trim().startsWith('{') ? JSON.parse(input) : input;
  const entries =
    typeof given === 'object' && given !== null
      ? Object.entries(given)
      : itemsOf(given).map((item) => String(item).split(/=(.*)/s));
  return new Map(entries.map(([key = '', value]) => [matchName('key', key, names), value]));
}

export const isRequired = ({ shape }: Field<unknown>): boolean =>
  shape.kind !== 'optional' && shape.kind !== 'reserved';

function parseStruct(fields: Layout, input: unknown, allRequired: boolean): Siblings {
  const members = membersOf(input, Object.keys(fields));
  const value: Record<string, unknown> = {};
  for (const [name, field] of Object.entries(fields)) {
    const member = members.get(name);
    if (member !== undefined) value[name] = parseValue(field, member, value);
    else if (allRequired && isRequired(field)) throw new UsageError(`${name} is missing`);
  }
  return value;
}

/** The value that the number `text` has on the wire: 450000 is 450 in a field of milliwatts. */
export function parseWireNumber(field: Field<unknown>, text: string): unknown {
  const { shape } = field;
  const inner = 'inner' in shape ? shape.inner.shape : shape;
  if (!('base' in inner)) return parseValue(field, text);
  const bytes = encode(inner.base, parseValue(inner.base, text) as number);
  const value = decode(field, bytes);
  if (!encode(field, value).equals(bytes)) throw new UsageError(`${text} has no meaning here`);
  return value;
}

function parseCode(
  field: Field<unknown>,
  shape: Shape & { kind: 'enumeration' },
  text: string,
): unknown {
  if (!isNumeric(text)) return matchName('name', text, Object.keys(shape.codes));
  const value = parseWireNumber(field, text);
  if (shape.open || typeof value === 'string') return value;
  const known = Object.entries(shape.codes).map(([name, code]) => `${code} (${name})`);
  throw new UsageError(`${text} is not one of ${known.join(', ')}`);
}

/** `input` is text, or a part of JSON text. docs/nsmtool.md has the syntax of each kind. */
export function parseValue(
  field: Field<unknown>,
  input: unknown,
  siblings: Siblings = {},
): unknown {
  const { shape } = field;
  const text = String(input);
  switch (shape.kind) {
    case 'integer':
      return integer(shape.min, shape.max)(text);
    case 'bigint':
      return parseBigInt(text, shape.min, shape.max);
    case 'float':
      return decimal(-Number.MAX_VALUE, Number.MAX_VALUE)(text);
    case 'scaled': {
      const { min, max } = shape.base.shape as Shape & { kind: 'integer' };
      return decimal(min / shape.divisor, max / shape.divisor)(text);
    }
    case 'lookup':
      return decimal(Math.min(...shape.values), Math.max(...shape.values))(text);
    case 'boolean':
      return truths[matchName('value', text, Object.keys(truths)) as keyof typeof truths];
    case 'enumeration':
      return parseCode(field, shape, text);
    case 'flags': {
      if (isNumeric(text)) return parseWireNumber(field, text);
      const names = Object.keys(shape.bits);
      const set = itemsOf(input).map((item) => matchName('name', String(item), names));
      return Object.fromEntries(names.map((name) => [name, set.includes(name)]));
    }
    case 'bitfields': {
      if (isNumeric(text)) return parseWireNumber(field, text);
      const members = membersOf(input, Object.keys(shape.widths));
      const parts = Object.entries(shape.widths).map(([name, width]) => [
        name,
        integer(0, 2 ** width - 1)(String((members.get(name) as string | undefined) ?? 0)),
      ]);
      return Object.fromEntries(parts);
    }
    case 'nullable':
      return /^(none|null)$/i.test(text) ? null : parseValue(shape.inner, input, siblings);
    case 'optional':
      return parseValue(shape.inner, input, siblings);
    case 'given':
      return parseValue(shape.resolve(siblings), input);
    case 'bytes':
      return parseBytes(text);
    case 'text':
    case 'uuid':
      return text;
    case 'mask':
      return itemsOf(input).flatMap((item) => parseBits(String(item)));
    case 'list':
      return itemsOf(input).map((item) => parseValue(shape.item, item, siblings));
    case 'struct':
      return parseStruct(shape.fields, input, true);
    case 'sparse': {
      const fields = Object.entries(shape.members).map(([name, [, member]]) => [name, member]);
      return parseStruct(Object.fromEntries(fields) as Layout, input, false);
    }
    case 'samples': {
      const pairs = itemsOf(input).map((item) => String(item).split(/=(.*)/s));
      const parsed = pairs.map(
        ([tag = '', value]) => [byte(tag), parseValue(shape.item, value)] as const,
      );
      return { values: new Map(parsed) };
    }
    case 'reserved':
      throw new UsageError('takes no value');
  }
}
