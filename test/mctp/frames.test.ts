import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createCodec, dropKinds } from '../../src/mctp/link/codec';
import { hasReference, referenceLines } from '../support/reference';

const hex = (bytes) => bytes.toString('hex');
const dropsOf = (codec) =>
  Object.fromEntries((codec.takeDrops() ?? []).flatMap((n, i) => (n ? [[dropKinds[i], n]] : [])));

/** A sender at 0x10 and a receiver at 0x1d. */
function ends(binding, { mtu = 64, srcAddr = 0x10, destAddr = 0x1d, addr = 9, read = false } = {}) {
  const i3c = read ? ['i3cTarget', 'i3cController'] : ['i3cController', 'i3cTarget'];
  const [near, far] = binding === 'i3c' ? i3c : [binding, binding];
  const sender = createCodec(near, mtu, binding === 'i3c' ? addr : srcAddr);
  const receiver = createCodec(far, mtu, binding === 'i3c' ? addr : destAddr);
  const envelope = { peer: destAddr, source: 8, destination: 9, tag: 8 };
  return {
    receiver,
    encode: (bytes, more = {}, sequence = 0) =>
      sender.encode({ ...envelope, bytes: Buffer.from(bytes), ...more }, sequence),
    decode: (frames, now = 0) => frames.flatMap((frame) => receiver.decode(frame, now)),
  };
}

describe.skipIf(!hasReference)('the recorded frames', () => {
  test.for(referenceLines('mctp/frames.jsonl'))('$binding: $note', (line) => {
    const { encode, decode, receiver } = ends(line.binding, line);
    const bytes = Buffer.from(line.message, 'hex');
    const envelope = {
      source: line.src,
      destination: line.dest,
      tag: line.tag | (line.owner << 3),
    };
    expect(encode(bytes, envelope, line.seq).map(hex)).toEqual(line.frames);
    expect(decode(line.frames.map((frame) => Buffer.from(frame, 'hex')))).toEqual([
      { ...envelope, peer: line.srcAddr ?? 0, bytes },
    ]);
    expect(dropsOf(receiver)).toEqual({});
  });
});

const message = fc.uint8Array({ minLength: 1, maxLength: 300, size: 'max' }).map(Buffer.from);
const contents = (messages) => messages.map(({ bytes }) => hex(bytes));

describe.each(['serial', 'i2c', 'i3c', 'kcs'])('%s', (binding) => {
  test('any message survives any packet size', () => {
    fc.assert(
      fc.property(message, fc.integer({ min: 16, max: 250 }), fc.nat(3), (bytes, mtu, sequence) => {
        const { encode, decode } = ends(binding, { mtu });
        expect(contents(decode(encode(bytes, {}, sequence)))).toEqual([hex(bytes)]);
      }),
    );
  });

  test('a damaged or cut frame is counted and dropped, and the next message is received', () => {
    const damage = fc.tuple(fc.nat(), fc.nat(), fc.integer({ min: 0, max: 255 }));
    fc.assert(
      fc.property(message, damage, (bytes, [which, where, mask]) => {
        const { encode, decode, receiver } = ends(binding);
        const frames = encode(bytes);
        const index = which % frames.length;
        // A serial frame's flags may be borrowed from its neighbours, so they are left alone.
        const at = 1 + (where % (frames[index].length - 2));
        if (mask) frames[index][at] ^= mask;
        else frames[index] = frames[index].subarray(0, at + 1 - Number(at > 1));
        expect(contents(decode([...frames, ...encode([1, 2, 3], { tag: 9 })]))).toEqual(['010203']);
        expect(dropsOf(receiver)).not.toEqual({});
      }),
    );
  });
});

test('serial frames are found in any pieces, between noise, and with shared or spare flags', () => {
  const gap = fc.constantFrom('', '7e', '7e7e', '00ff', '7d', '7e01', '7e0144', 'shared');
  const parts = fc.array(fc.tuple(gap, message), { maxLength: 4 });
  fc.assert(
    fc.property(parts, fc.integer({ min: 1, max: 80 }), (sent, size) => {
      const { encode, decode } = ends('serial');
      const stream = sent.map(([before, bytes]) => {
        const frames = hex(Buffer.concat(encode(bytes)));
        return before === 'shared' ? frames.slice(2) : before + frames;
      });
      const pieces = `7e${stream.join('')}7e7e`.match(new RegExp(`.{1,${2 * size}}`, 'g'));
      const received = decode(pieces.map((piece) => Buffer.from(piece, 'hex')));
      expect(contents(received)).toEqual(sent.map(([, bytes]) => hex(bytes)));
    }),
  );
});

describe('reassembly', () => {
  const long = (fill, size = 150) => Buffer.alloc(size, fill);

  test.each([
    ['a lost packet', ([a, , c]) => [a, c], { badSequence: 1 }],
    ['a repeated packet', ([a, b, c]) => [a, b, b, c], { badSequence: 2 }],
    ['no start', ([, b, c]) => [b, c], { badSequence: 2 }],
    ['a short middle', ([a, b, c]) => [a, b.subarray(0, 9), c], { badFrame: 1, badSequence: 1 }],
    ['a long end', ([a, b, c]) => [a, b, Buffer.concat([c], 69)], { badFrame: 1 }],
    ['another version', ([a]) => [a.fill(2, 0, 1)], { badHeader: 1 }],
    ['a reserved EID', ([a]) => [a.fill(7, 1, 2)], { badHeader: 1 }],
    ['a broadcast source', ([a]) => [a.fill(0xff, 2, 3)], { badHeader: 1 }],
    ['no payload', ([a]) => [a.subarray(0, 4)], { badHeader: 1 }],
    ['a new start', ([a]) => [a], { unfinished: 1 }],
  ])('%s loses only that message', (_, mangle, drops) => {
    const { encode, decode, receiver } = ends('bare');
    expect(contents(decode([...mangle(encode(long(1))), ...encode(long(2))]))).toEqual([
      hex(long(2)),
    ]);
    expect(dropsOf(receiver)).toEqual(drops);
  });

  test('messages with different tags may interleave, 16 at a time', () => {
    const { encode, decode, receiver } = ends('bare');
    const all = [...Array(17).keys()].map((n) =>
      encode(long(n, 65), { source: 20 + (n >> 3), tag: n & 7 }),
    );
    const received = decode([...all.map(([first]) => first), ...all.map(([, last]) => last)]);
    expect(contents(received)).toEqual([...Array(16).keys()].map((n) => hex(long(n + 1, 65))));
    expect(dropsOf(receiver)).toEqual({ unfinished: 1, badSequence: 1 });
  });

  test.each([
    [5000, 1],
    [5001, 0],
  ])('after a gap of %i ms, %i message is left', (gap, count) => {
    const { encode, decode } = ends('bare');
    const [first, ...rest] = encode(long(1));
    decode([first], 0);
    expect(decode(rest, gap)).toHaveLength(count);
  });

  test('a message may have 64 KiB and no more', () => {
    const { encode, decode, receiver } = ends('bare');
    expect(decode([...encode(long(1, 65537)), ...encode(long(2, 65536))])).toHaveLength(1);
    expect(dropsOf(receiver)).toEqual({ tooLong: 1 });
  });
});
