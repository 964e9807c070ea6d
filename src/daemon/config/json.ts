// JSON as people save it: with comments, trailing commas, a byte-order mark or in UTF-16.
import { printParseErrorCode, visit, type JSONVisitor } from 'jsonc-parser';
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

function faultIn(text: string): string | undefined {
  if (text.includes('\uFFFD')) return notUtf8;
  return /[\0\p{Cs}]/u.test(text) ? 'text with NUL or half a surrogate pair' : undefined;
}

const quoted = /"[^"\\]*(?:\\.[^"\\]*)*"?/.source;
const comments = new RegExp(`(${quoted})|//[^\\r\\n]*|/\\*[^]*?(?:\\*/|$)`, 'g');
const tokens = new RegExp(`${quoted}|[[\\]{}]|,(?=\\s*[\\]}])|-?\\d[\\w.+-]*`, 'g');

/** JSON.parse takes a sixth of jsonc-parser's time. Whole numbers cross it as text behind a NUL. */
function parseQuickly(source: string): Json {
  let depth = 0;
  const strict = source.replace(comments, '$1 ').replace(tokens, (token) => {
    if (token === '[' || token === '{') depth++;
    else if (token === ']' || token === '}') depth--;
    const isOddText = /\\u|\uFFFD|\p{Cs}/u.test(token) && faultIn(JSON.parse(token) as string);
    if (depth > deepestNesting || isOddText) throw new SyntaxError();
    const isWhole = /^-?(0|[1-9]\d*)$/.test(token) && wholeNumber(token) !== undefined;
    return isWhole ? `"\\u0000${token}"` : token === ',' ? '' : token;
  });
  return JSON.parse(strict, (key, value: Json) => {
    if (key.startsWith('\0')) throw new SyntaxError();
    if (key === '__proto__') return undefined;
    return typeof value === 'string' && value.startsWith('\0') ? BigInt(value.slice(1)) : value;
  }) as Json;
}

/** Finds the first fault in a file that `parseQuickly` has refused. */
function explain(source: string): never {
  const fail = (offset: number, cause: string): never => {
    const lines = source.slice(0, offset).split(/\r\n?|\n/);
    throw new ConfigError(`${lines.length}:${(lines.at(-1) ?? '').length + 1}: ${cause}`);
  };
  const check = (value: unknown, offset: number): void => {
    const fault = faultIn(String(value));
    if (fault) fail(offset, fault);
  };
  let depth = 0;
  const begin = (offset: number): void => {
    if (++depth > deepestNesting) fail(offset, `nested deeper than ${deepestNesting} levels`);
  };
  const end = (): number => depth--;
  const visitor: JSONVisitor = {
    onObjectBegin: begin,
    onArrayBegin: begin,
    onObjectEnd: end,
    onArrayEnd: end,
    onObjectProperty: check,
    onLiteralValue: check,
    onError(code, offset, length) {
      const words = printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&');
      const found = source.slice(offset, offset + Math.min(length, 30));
      if (found.includes('\uFFFD')) fail(offset, notUtf8);
      if (found.startsWith('\u00A0')) fail(offset, 'a no-break space; type a plain one');
      fail(offset, `${words.toLowerCase()} at ${found ? `'${found}'` : 'the end of the file'}`);
    },
  };
  visit(source, visitor, { allowTrailingComma: true });
  return fail(0, 'not JSON');
}

/** @throws ConfigError whose message starts with `line:column:` */
export function parseJson(bytes: Buffer): Json {
  // Some editors leave a DOS end-of-file mark, and some tools add a second byte-order mark.
  // eslint-disable-next-line no-control-regex
  const source = decode(bytes).replace(/^\uFEFF+|\x1a$/g, '');
  try {
    return parseQuickly(source);
  } catch {
    return explain(source);
  }
}

/** The value of decimal or `0x` digits, if it fits 64 bits. */
export function wholeNumber(digits: string): bigint | undefined {
  if (!/^(-?\d{1,20}|0x[\da-fA-F]{1,16})$/.test(digits)) return undefined;
  const value = BigInt(digits);
  return value >= -(2n ** 63n) && value < 2n ** 64n ? value : undefined;
}
