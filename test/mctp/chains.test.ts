// The addon's part in a chain, on a real socket. Times are long or zero, so that none is a race.
import { expect, onTestFinished, test } from 'vitest';
import { openTransport } from '../../src/mctp/open';
import { systemClock as clock } from '../../src/system/clock';
import { DemuxPeer } from './demux-peer';

const type = 0x7e;
const never = 60_000;
/** A good reply starts with its request's first byte, and then 0. */
const success = Uint8Array.of(0xff, 0, 0, 0);
const turns = async (count) => {
  while (count-- > 0) await new Promise(setImmediate);
};

async function connected() {
  const far = new DemuxPeer().start();
  const transport = openTransport(far.spec, { clock, role: 'daemon' });
  onTestFinished(() => transport.close());
  const got = [];
  const channel = transport.open(type, (eid, body, _tag, { continued }) =>
    got.push([eid, ...body, continued]),
  );
  await far.next();
  const reply = (eid, ...body) => far.send(3, eid, type, ...body);
  const request = async () => [...(await far.next())];
  const chain = (eid, codes, time = never) => {
    const requests = codes.map((code) => Buffer.of(code, 77));
    channel.chain(eid, requests, success, time);
  };
  return { far, channel, chain, got, reply, request };
}

test('each reply sets off the next request, and all wait for the last chain', async () => {
  const { chain, got, reply, request } = await connected();
  chain(30, [1, 2]);
  chain(31, [1]);
  reply(30, 1, 0, 100);
  expect(await request()).toEqual([0x0b, 30, type, 2, 77]);
  reply(30, 2, 0);
  await turns(5);
  expect(got).toEqual([]);
  reply(31, 1, 0);
  await expect
    .poll(() => got)
    .toEqual([
      [30, 1, 0, 100, true],
      [30, 2, 0, false],
      [31, 1, 0, false],
    ]);
});

test.each([
  ['the reply to another request', ({ reply }) => reply(30, 9, 0)],
  ['a refusal', ({ reply }) => reply(30, 1, 5)],
  ['a message of another type', ({ far }) => far.send(3, 30, 1, 1, 0)],
  ['a short message', ({ reply }) => reply(30, 1)],
  ['an empty chain', ({ chain }) => chain(30, [])],
  [
    'its time',
    async ({ chain }) => {
      chain(30, [1, 2], 0);
      await new Promise((resolve) => setTimeout(resolve, 2));
    },
  ],
])('%s ends a chain', async (_, end) => {
  const it = await connected();
  it.chain(30, [1, 2]);
  await end(it);
  it.reply(30, 1, 0);
  await expect.poll(() => it.got.at(-1)).toEqual([30, 1, 0, false]);
  await turns(5);
  expect(it.far.packets).toEqual([]);
});

test.each([
  ['the time is up', ({ chain }) => chain(32, [], 1)],
  ['something unexpected comes', ({ reply }) => setImmediate(() => reply(40, 7))],
  ['the socket is drained', ({ channel }) => setImmediate(() => channel.drain())],
  ['the other end hangs up', ({ far }) => setImmediate(() => far.stop())],
])("a silent device holds the others' replies only until %s", async (_, release) => {
  const it = await connected();
  it.chain(30, [1]);
  it.chain(31, [1]);
  release(it);
  it.reply(30, 1, 0);
  await expect.poll(() => it.got[0]).toEqual([30, 1, 0, false]);
});

test('replies that fill the buffer are delivered whole, and none is lost', async () => {
  const { chain, got, reply } = await connected();
  const eids = Array.from({ length: 200 }, (_, index) => index + 9);
  const bodyOf = (eid) => [1, 0, ...Array(eid % 50 === 0 ? 20_000 : 1).fill(eid)];
  for (const eid of eids) chain(eid, [1]);
  for (const eid of eids) {
    reply(eid, ...bodyOf(eid));
    await turns(1);
  }
  await expect.poll(() => got.length).toBe(eids.length);
  expect(got).toEqual(eids.map((eid) => [eid, ...bodyOf(eid), false]));
});
