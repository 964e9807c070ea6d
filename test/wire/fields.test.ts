import { expect, test } from 'vitest';
import * as wire from '../../src/wire';

const { decode, encode, struct, u8, u16, u32 } = wire;
const bytesOf = (hex) => Buffer.from(hex.replaceAll(' ', ''), 'hex');

test.each([
  ['u16', u16, 0x1234, '3412'],
  ['u24', wire.u24, 0x123456, '563412'],
  ['u32be', wire.u32be, 0x12345678, '12345678'],
  ['s16', wire.s16, -2, 'feff'],
  ['u64', wire.u64, 2n ** 64n - 2n, 'feffffffffffffff'],
  ['scaled', wire.scaled(wire.s32, 256, '°C'), -0.34375, 'a8ffffff'],
  ['a named code', wire.enumeration(u8, { up: 2 }), 'up', '02'],
  ['a code with no name', wire.enumeration(u8, { up: 2 }), 9, '09'],
  ['lookup', wire.lookup(u8, [0, 1, 2, 4]), 4, '03'],
  ['flags', wire.flags(u32, { low: 0, high: 31 }), { low: false, high: true }, '00000080'],
  ['bitfields', wire.bitfields(u32, { a: 4, b: 28 }), { a: 1, b: 2 ** 27 }, '01000080'],
  ['not set', wire.orUnset(u16, 2), null, 'ffff'],
  ['mask', wire.mask(2), [0, 9], '0102'],
  ['an empty mask of no fixed size', wire.mask(), [], '00'],
  ['text', wire.text(4), 'é', 'c3a90000'],
  ['terminated text', wire.terminatedText, 'a', '6100'],
  ['uuid', wire.uuid, '00010203-0405-0607-0809-0a0b0c0d0e0f', '000102030405060708090a0b0c0d0e0f'],
  ['a counted list', wire.list(u8, wire.padded(u8, 1)), [7, 8], '0200 0708'],
  ['given', struct({ n: u8, m: wire.given(['n'], wire.mask) }), { n: 2, m: [8] }, '02 0001'],
])('%s has these bytes', (_, field, value, hex) => {
  expect(encode(field, value)).toEqual(bytesOf(hex));
  expect(decode(field, bytesOf(hex))).toEqual(value);
});

test.each([
  [u8, 256, '256 is not a whole number from 0 to 255'],
  [u8, 1.5, 'not a whole number'],
  [wire.u64, -1n, 'not a bigint from 0'],
  [wire.scaled(u32, 1000, 'W'), NaN, 'not a whole number'],
  [wire.enumeration(u8, { up: 2 }), 'toString', 'not one of up'],
  [wire.lookup(u8, [1, 2]), 3, 'not one of 1, 2'],
  [wire.bitfields(u8, { a: 2 }), { a: 4 }, 'a: 4 is not a whole number from 0 to 3'],
  [wire.mask(1), [8], 'not a bit from 0 to 7'],
  [wire.bytes(2), Buffer.of(1), 'exactly 2 bytes'],
  [wire.text(1), 'é', 'at most 1 bytes'],
  [wire.uuid, 'nothing', 'not a UUID'],
  [wire.list(u8, 2), [1], 'exactly 2 items'],
])('a value that does not fit is refused (%#)', (field, value, message) => {
  expect(() => encode(field, value)).toThrow(wire.EncodeError);
  expect(() => encode(field, value)).toThrow(message);
});

test('an error names the field', () => {
  const field = struct({ outer: struct({ first: u8, second: u16 }) });
  expect(() => decode(field, bytesOf('0102'))).toThrow(
    'outer.second: needs 2 bytes, but 1 are left',
  );
});

test('a code beyond a lookup is no number', () => {
  expect(decode(wire.lookup(u8, [1, 2]), bytesOf('02'))).toBeNull();
});

test('an optional field is read only if it is both stated and whole', () => {
  const field = struct({ old: u8, added: wire.optional(u16), last: wire.optional(u8) });
  const stating = (size, hex) => field.read(new wire.Reader(bytesOf(hex), 0, undefined, size));
  expect(stating(3, '01 0200')).toEqual({ old: 1, added: 2 });
  expect(stating(1, '01 0200')).toEqual({ old: 1 });
  expect(stating(2, '01 02')).toEqual({ old: 1 });
  expect(stating(9, '01')).toEqual({ old: 1 });
});

test('decoded bytes outlive the buffer that was lent', () => {
  const lent = bytesOf('0102');
  const value = decode(wire.bytes(), lent);
  lent.fill(0);
  expect(value).toEqual(bytesOf('0102'));
});

test('a writer grows', () => {
  const items = Array.from({ length: 500 }, (_, index) => index);
  expect(decode(wire.list(u32), encode(wire.list(u32), items))).toEqual(items);
});
