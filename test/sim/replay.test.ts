import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { getEnergy, getTemperature } from '../../src/nsm/commands/environmentals';
import { parseRecording } from '../../src/sim/recording';
import { replay } from '../../src/sim/replay';
import { hasReference, referenceLines } from '../support/reference';
import { gb200Devices } from '../support/simulator';
import { bench } from './client';

const bytes = (hex) => Buffer.from(hex, 'hex');
const hexOf = (messages) => messages.map((message) => message.toString('hex'));

test('a reply and its long-running result get the id of the request', () => {
  const exchange = {
    request: bytes('10de8089034d00'),
    response: bytes('10de0089034d7d00000000'),
    events: [bytes('10dec08900000280034d050000000001'), bytes('10dec38903000000000000')],
  };
  expect(hexOf(replay([exchange])(bytes('10de9589034d00')))).toEqual([
    '10de1589034d7d00000000',
    '10dec08900000280034d051500000001',
    '10dec38903000000000000',
  ]);
});

test('a repeated request gets its replies in turn, silence too, and then the last', () => {
  const request = bytes('10de8089000000');
  const replies = [bytes('10de00890000040000'), undefined, bytes('10de008900000000000000')];
  const behaviour = replay(replies.map((response) => ({ request, response })));
  expect([1, 2, 3, 4].map(() => behaviour(request)[0])).toEqual([...replies, replies[2]]);
});

test('an unrecorded write succeeds, and an unrecorded read is unsupported', () => {
  expect(hexOf(replay([])(bytes('10de81890260020001')))).toEqual(['10de018902600000000000']);
  expect(hexOf(replay([])(bytes('10de818903000100')))).toEqual(['10de01890300050000']);
});

describe('a recording file', () => {
  const good = {
    eid: 9,
    uuid: 'f72d6fb0-5675-11ed-9b6a-0242ac120002',
    type: 'GPU',
    instance: 0,
    exchanges: [],
  };
  const withSecond = (change) =>
    `${JSON.stringify(good)}\n${JSON.stringify({ ...good, ...change })}`;

  test('may have a byte-order mark, CRLF and blank lines', () => {
    expect(parseRecording(`\ufeff${JSON.stringify(good)}\r\n\r\n`)).toEqual([good]);
  });

  test.each([
    [withSecond({ eid: 256 }), 'line 2: "eid" must be from 0 to 255'],
    [withSecond({ type: 'Fan' }), 'line 2: "type" must be one of GPU'],
    [withSecond({ exchanges: [{ request: '10d' }] }), 'line 2: "request" must be bytes in hex'],
    ['{', 'line 1: '],
    ['\n', 'it holds no device'],
  ])('names its fault: %#', (text, message) => {
    expect(() => parseRecording(text)).toThrow(message);
  });

  test('of any JSON is refused by line', () => {
    fc.assert(
      fc.property(
        fc.json(),
        (text) => void expect(() => parseRecording(text)).toThrow(/^line 1: "/),
      ),
    );
  });
});

describe.skipIf(!hasReference)('the GB200 reference', () => {
  const recorded = referenceLines('gb200/devices.jsonl');
  const benchOf = (eid) =>
    bench((clock) => gb200Devices(clock).find((device) => device.eid === eid));

  test.each(recorded)('EID $eid sends the recorded bytes', async ({ eid, exchanges }) => {
    const { client, clock, received } = benchOf(eid);
    for (const { request } of exchanges) client.peer.post(bytes(request));
    await clock.advance(10);
    expect(hexOf(received)).toEqual([
      ...exchanges.map(({ response }) => response),
      ...exchanges.flatMap(({ events = [] }) => events),
    ]);
  });

  test('every recorded write succeeds', () => {
    const writes = referenceLines('gb200/writes.jsonl').flatMap(({ requests }) =>
      Object.values(requests).flat(),
    );
    const codes = writes.map((write) => replay([])(bytes(`10de8089${write}`))[0][6]);
    expect(new Set(codes)).toEqual(new Set([0]));
  });

  test('a replayed device takes overrides too', async () => {
    const { device, call } = benchOf(30);
    device.answer(getTemperature, { celsius: 50 });
    device.withdraw(getEnergy);
    expect((await call(getTemperature.of.all)).values.get(2)).toEqual({ celsius: 50 });
    await expect(call(getEnergy.of.all)).rejects.toThrow('unsupported');
  });
});
