import theirs from 'dbus-next/lib/message';
import { marshallMessage, messageToJsFmt } from 'dbus-next/lib/marshall-compat';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { finishMessage, Kind, Message, writeMessage } from '../../src/dbus/message';
import { checkedSignature, typeOf, typesOf } from '../../src/dbus/signature';
import { checked, unwrapped } from '../../src/dbus/values';
import { Writer } from '../../src/dbus/writer';
import { plain, Variant } from '../support/bus';
import { typedValues } from './arbitraries';

const header = { path: '/a', interface: 'a.b', member: 'C' };

function encode(signature, body) {
  const writer = new Writer(8);
  writeMessage(writer, { kind: Kind.signal, ...header, signature, body });
  finishMessage(writer, 1);
  return Buffer.from(writer.copyFrom(0));
}

const listed = (value) =>
  value instanceof Uint8Array || Array.isArray(value)
    ? Array.from(value, listed)
    : typeof value === 'object'
      ? Object.fromEntries(Object.entries(value).map(([key, item]) => [key, listed(item)]))
      : value;

test('whatever is written is read back, at any alignment, here and by dbus-next', () => {
  fc.assert(
    fc.property(fc.nat(7), typedValues, (shift, { signature, value }) => {
      const bytes = encode('y'.repeat(shift) + signature, [...Array(shift).fill(0), value]);
      const expected = checked(typeOf(signature), value);
      expect(new Message(bytes, []).body.at(-1)).toEqual(expected);
      expect(plain(messageToJsFmt(theirs.unmarshall(bytes)).body.at(-1))).toEqual(
        listed(unwrapped(typeOf(signature), expected)),
      );
    }),
    { numRuns: 300 },
  );
});

test('reads what dbus-next writes', () => {
  const body = [-2, { Key: new Variant('at', [2n ** 64n - 1n, 5n]) }, ['é', true]];
  const [bytes] = marshallMessage({
    type: Kind.signal,
    serial: 7,
    ...header,
    signature: 'na{sv}(sb)',
    body,
  });
  expect(new Message(bytes, [])).toMatchObject({
    ...header,
    serial: 7,
    body: [-2, { Key: { signature: 'at', value: [2n ** 64n - 1n, 5] } }, ['é', true]],
  });
});

test('reads a big-endian message', () => {
  const hex =
    '42020001 00000010 00000009 00000008 08016700 02756400 00000102 00000000 3ff80000 00000000';
  const message = new Message(Buffer.from(hex.replaceAll(' ', ''), 'hex'), []);
  expect(message).toMatchObject({ serial: 9, signature: 'ud', body: [258, 1.5] });
});

test('a message that is cut short throws', () => {
  fc.assert(
    fc.property(typedValues, fc.nat(), ({ signature, value }, seed) => {
      const bytes = encode(`${signature}y`, [value, 1]);
      const cut = bytes.subarray(0, seed % bytes.length);
      expect(() => new Message(cut, []).body).toThrow(RangeError);
    }),
  );
});

test.each([
  'a',
  '()',
  '(i',
  'i)',
  '{sv}',
  'a{vs}',
  'a{s}',
  'a{sss}',
  'a{(i)s}',
  'e',
  'y'.repeat(256),
  `${'a'.repeat(33)}y`,
])('refuses the signature %s', (signature) =>
  expect(() => checkedSignature(signature)).toThrow(TypeError),
);

test('a signature is either refused or parsed whole', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'aysv(){}') }), (signature) => {
      let types;
      try {
        types = typesOf(signature);
      } catch (error) {
        expect(error.message).toContain('is not a D-Bus signature');
        return;
      }
      expect(types.map((type) => type.signature).join('')).toBe(signature);
    }),
  );
});

test.each([
  ['y', 256],
  ['q', -1],
  ['i', 2 ** 31],
  ['u', NaN],
  ['t', 2n ** 64n],
  ['x', Infinity],
  ['u', '1'],
  ['b', 1],
  ['s', undefined],
  ['o', '/a/'],
  ['ay', [300]],
  ['(us)', [1]],
  ['a{ss}', []],
  ['v', 5],
])('%s does not take %s', (signature, value) => {
  expect(() => checked(typeOf(signature), value)).toThrow(RangeError);
});

test.each([
  ['s', 'a\0b\ud800c😀\0\0', 'a\ufffdb\ufffdc😀'],
  ['u', 7.9, 7],
  ['t', 7n, 7],
  ['t', 2 ** 60, 2n ** 60n],
  ['a{ub}', { 4: true }, new Map([[4, true]])],
])('a value of type %s is put into its proper form', (signature, value, expected) => {
  expect(checked(typeOf(signature), value)).toEqual(expected);
});
