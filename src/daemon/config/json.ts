// JSON as people save it: with comments, trailing commas, a byte-order mark or in UTF-16.
import { printParseErrorCode, visit } from 'jsonc-parser';
import { ConfigError } from './keys';

/** A whole number is a bigint, since `1` and `1.0` have different types on D-Bus. */
export type Json = string | number | bigint | boolean | null | Json[] | JsonObject;

export interface JsonObject {
  [key: string]: Json;
}

const deepestNesting = 32;
const notUtf8 = 'text that is not UTF-8; save the file as UTF-8';

export function isObject(value: Json | undefined): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function decode(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 4);
  if (/^(fffe0000|0000|..000000)/.test(start)) {
    throw new ConfigError('1:1: UTF-32 or binary data; save the file as UTF-8');
  }
  // Without a mark, the zero half of the first character gives UTF-16 away.
  if (/^(fffe|..00)/.test(start)) return bytes.toString('utf16le');
  if (!/^(feff|00)/.test(start)) return bytes.toString('utf8');
  const swapped = Buffer.from(bytes.subarray(0, bytes.length & ~1)).swap16();
  return swapped.toString('utf16le');
}

/** @throws ConfigError whose message starts with `line:column:` */
export function parseJson(bytes: Buffer): Json {
  // Some editors leave a DOS end-of-file mark, and some tools add a second byte-order mark.
  // eslint-disable-next-line no-control-regex
  const source = decode(bytes).replace(/^\uFEFF+|\x1a$/g, '');
  const top: Json[] = [];
  const open: (Json[] | JsonObject)[] = [top];
  let key = '';

  const fail = (offset: number, cause: string): never => {
    const lines = source.slice(0, offset).split(/\r\n?|\n/);
    throw new ConfigError(`${lines.length}:${(lines.at(-1) ?? '').length + 1}: ${cause}`);
  };
  const checked = (text: string, offset: number): string => {
    if (text.includes('\uFFFD')) fail(offset, notUtf8);
    if (/[\0\p{Cs}]/u.test(text)) fail(offset, 'text with NUL or half a surrogate pair');
    return text;
  };
  const add = (value: Json): void => {
    const parent = open.at(-1) ?? top;
    if (Array.isArray(parent)) parent.push(value);
    else if (key !== '__proto__') parent[key] = value;
  };
  const begin = (container: Json[] | JsonObject, offset: number): void => {
    if (open.length > deepestNesting) fail(offset, `nested deeper than ${deepestNesting} levels`);
    add(container);
    open.push(container);
  };

  visit(
    source,
    {
      onObjectBegin: (offset) => begin({}, offset),
      onArrayBegin: (offset) => begin([], offset),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty: (name, offset) => void (key = checked(name, offset)),
      onLiteralValue(value: Json, offset, length) {
        if (typeof value === 'string') add(checked(value, offset));
        else if (typeof value !== 'number') add(value);
        else add(wholeNumber(source.slice(offset, offset + length)) ?? value);
      },
      onError(code, offset, length) {
        const words = printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&');
        const found = source.slice(offset, offset + Math.min(length, 30));
        if (found.includes('\uFFFD')) fail(offset, notUtf8);
        if (found.startsWith('\u00A0')) fail(offset, 'a no-break space; type a plain one');
        fail(offset, `${words.toLowerCase()} at ${found ? `'${found}'` : 'the end of the file'}`);
      },
    },
    { allowTrailingComma: true },
  );
  return top[0] ?? null;
}

/** The value of decimal or `0x` digits, if it fits 64 bits. */
export function wholeNumber(digits: string): bigint | undefined {
  if (!/^(-?\d{1,20}|0x[\da-fA-F]{1,16})$/.test(digits)) return undefined;
  const value = BigInt(digits);
  return value >= -(2n ** 63n) && value < 2n ** 64n ? value : undefined;
}
