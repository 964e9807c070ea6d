import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseJson } from '../../../src/daemon/config/json';
import { ConfigError } from '../../../src/daemon/config/keys';

const source = '// Küche\n{ "Name": "70 °C", /* why */\n "Ids": [1, 2.5,], }\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('parseJson', () => {
  it.each([
    ['UTF-8', Buffer.from(source)],
    ['a byte-order mark', Buffer.from(`\uFEFF${source}`)],
    ['CRLF', Buffer.from(source.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(source.replaceAll('\n', '\r'))],
    ['a DOS end-of-file mark', Buffer.from(`${source}\x1a`)],
    ['UTF-16LE', utf16(`\uFEFF${source}`)],
    ['UTF-16BE', utf16(`\uFEFF${source}`).swap16()],
    ['UTF-16LE without a mark', utf16(source)],
    ['UTF-16BE without a mark', utf16(source).swap16()],
    ['Latin-1 in a comment', Buffer.from(source.replace('°', '\\u00b0'), 'latin1')],
  ])('reads %s', (_, bytes) => {
    expect(parseJson(bytes)).toEqual({ Name: '70 °C', Ids: [1n, 2.5] });
  });

  it('keeps all 64 bits of a whole number, and tells 1 from 1.0', () => {
    expect(parseJson(Buffer.from('[18446744073709551615, -3, 1.0]'))).toEqual([
      2n ** 64n - 1n,
      -3n,
      1,
    ]);
  });

  it('leaves text alone that looks like a comment, a comma or a number', () => {
    const texts = ['//a', '/* b */', '"', ',]', '\\', '12', '\\u0000'];
    expect(parseJson(Buffer.from(`/* " */ ${JSON.stringify(texts)} // "`))).toEqual(texts);
  });

  it('gives no key a way to the prototype', () => {
    expect(parseJson(Buffer.from('{"__proto__": {"Name": "x"}}')).Name).toBeUndefined();
  });

  it.each([
    ['{\r\n  "a": 1\r\n  "b": 2}', `3:3: comma expected at '"b"'`],
    ['{"a": [1', '1:9: close bracket expected at the end of the file'],
    ['{1: 2}', '1:2: property name expected'],
    ['[01]', '1:3: comma expected'],
    ['["\\u00001"]', '1:2: text with NUL'],
    [`["${'\\"'.repeat(2e5)}`, '1:2: unexpected end of string'],
    [`[${'/* '.repeat(2e5)}`, '1:2: unexpected end of comment'],
    ['', '1:1: value expected at the end of the file'],
    ['['.repeat(1e6), '1:33: nested deeper than 32 levels'],
    ['["\\u0000"]', '1:2: text with NUL'],
    [Buffer.from('["70 °C"]', 'latin1'), '1:2: text that is not UTF-8'],
    [Buffer.from('["\x95\\\x8e"]', 'latin1'), '1:2: text that is not UTF-8'],
    ['[\u00A01]', '1:2: a no-break space'],
    [Buffer.from('fffe00007b000000', 'hex'), 'UTF-32'],
  ])('names the place and the cause of fault %#', (content, message) => {
    expect(() => parseJson(Buffer.from(content))).toThrow(message);
  });

  it('agrees with JSON.parse', () => {
    const plain = (value) =>
      JSON.stringify(value, (_, v) => (typeof v === 'bigint' ? Number(v) : v));
    fc.assert(
      fc.property(fc.json({ maxDepth: 5 }), (json) => {
        fc.pre(!json.includes('__proto__'));
        expect(plain(parseJson(Buffer.from(json)))).toBe(plain(JSON.parse(json)));
      }),
    );
  });

  it('answers any bytes with a value or a ConfigError', () => {
    fc.assert(
      fc.property(fc.uint8Array(), (bytes) => {
        try {
          expect(parseJson(Buffer.from(bytes))).toBeDefined();
        } catch (error) {
          expect(error).toBeInstanceOf(ConfigError);
        }
      }),
    );
  });
});
