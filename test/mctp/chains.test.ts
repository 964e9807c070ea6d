// The addon's part in a chain, on a real socket. Times are long or zero, so that none is a race.
import { expect, onTestFinished, test } from 'vitest';
import { openTransport } from '../../src/mctp/open';
import { systemClock as clock } from '../../src/system/clock';
import { DemuxPeer } from './demux-peer';

const type = 0x7e;
const never = 60_000;
const steps = (...all) => all.map((bytes) => Buffer.from(bytes));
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
  return { far, channel, got, reply, request };
}

test('each reply sets off the next request, and all wait for the last chain', async () => {
  const { channel, got, reply, request } = await connected();
  channel.chain(30, steps([1], [20, 21], [2]), never);
  channel.chain(31, steps([1]), never);
  reply(30, 1, 100);
  expect(await request()).toEqual([0x0b, 30, type, 20, 21]);
  reply(30, 2);
  await turns(5);
  expect(got).toEqual([]);
  reply(31, 1);
  await expect
    .poll(() => got)
    .toEqual([
      [30, 1, 100, true],
      [30, 2, false],
      [31, 1, false],
    ]);
});

test.each([
  ['another message', ({ reply }) => reply(30, 9, 9)],
  ['a message shorter than the cue', ({ reply }) => reply(30, 1)],
  ['an empty chain', ({ channel }) => channel.chain(30, [], never)],
  [
    'its time',
    async ({ channel }) => {
      channel.chain(30, steps([1, 0], [20], [2]), 0);
      await new Promise((resolve) => setTimeout(resolve, 2));
    },
  ],
])('%s ends a chain', async (_, end) => {
  const it = await connected();
  it.channel.chain(30, steps([1, 0], [20], [2]), never);
  await end(it);
  it.reply(30, 1, 0);
  await expect.poll(() => it.got.at(-1)).toEqual([30, 1, 0, false]);
  await turns(5);
  expect(it.far.packets).toEqual([]);
});

test.each([
  ['the time is up', ({ channel }) => channel.chain(32, [], 1)],
  ['something unexpected comes', ({ reply }) => setImmediate(() => reply(40, 7))],
  ['the socket is drained', ({ channel }) => setImmediate(() => channel.drain())],
  ['the other end hangs up', ({ far }) => setImmediate(() => far.stop())],
])("a silent device holds the others' replies only until %s", async (_, release) => {
  const it = await connected();
  it.channel.chain(30, steps([1]), never);
  it.channel.chain(31, steps([1]), never);
  release(it);
  it.reply(30, 1);
  await expect.poll(() => it.got[0]).toEqual([30, 1, false]);
});

test('replies that fill the buffer are delivered whole, and none is lost', async () => {
  const { channel, got, reply } = await connected();
  const eids = Array.from({ length: 200 }, (_, index) => index + 9);
  const bodyOf = (eid) => [1, ...Array(eid % 50 === 0 ? 20_000 : 1).fill(eid)];
  for (const eid of eids) channel.chain(eid, steps([1]), never);
  for (const eid of eids) {
    reply(eid, ...bodyOf(eid));
    await turns(1);
  }
  await expect.poll(() => got.length).toBe(eids.length);
  expect(got).toEqual(eids.map((eid) => [eid, ...bodyOf(eid), false]));
});
