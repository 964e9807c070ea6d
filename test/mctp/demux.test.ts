import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { demuxAddress, demuxSpec, openTransport } from '../../src/mctp/open';
import { FakeClock } from '../support/clock';
import { DemuxPeer } from './demux-peer';

function open(peer, options = {}) {
  const clock = new FakeClock();
  const [reports, received] = [[], []];
  const report = (problem) => reports.push(problem);
  const transport = openTransport(peer.spec, { clock, role: 'daemon', report, ...options });
  onTestFinished(() => transport.close());
  const channel = transport.open(0x7e, (eid, body, tag) => received.push([eid, [...body], tag]));
  return { clock, transport, channel, reports, received };
}

test.each([undefined, join(tmpdir(), `nsmd-test-${randomUUID()}`)])(
  'registers its type, and prefixes each message (path: %s)',
  async (path) => {
    const peer = new DemuxPeer(path).start();
    const { channel, received, reports } = open(peer);
    channel.send(30, Buffer.of(1, 2));
    channel.send(31, Buffer.of(3), 0x0d);
    await expect
      .poll(() => peer.packets.map((packet) => packet.toString('hex')))
      .toEqual(['7e', '0b1e7e0102', '051f7e03']);

    peer.send(3, 30);
    peer.send(3, 30, 0x01, 9);
    peer.send(3, 30, 0x7e, 4, 5);
    channel.drain();
    expect(received).toEqual([[30, [4, 5], 3]]);
    expect(reports).toEqual([]);
  },
);

test('a device registers with its EID', async () => {
  const peer = new DemuxPeer().start();
  open(peer, { role: 'device', identity: { eid: 30 } });
  await expect.poll(() => peer.packets.map((packet) => [...packet])).toEqual([[255], [126], [30]]);
});

test('a missing demux daemon is reported once, and is found when it starts', async () => {
  const peer = new DemuxPeer();
  const { clock, transport, channel, reports } = open(peer);
  const problem = `${peer.spec}: no demux daemon serves the socket @${peer.address.slice(1)}`;
  await expect(transport.ready()).rejects.toThrow(problem);
  expect(() => channel.send(30, Buffer.of(1))).toThrow(problem);
  await clock.advance(1000);
  peer.start();
  await clock.advance(200);
  await transport.ready();
  expect(reports).toEqual([problem, undefined]);
});

test('a closed transport leaves no timer, and an oversized message is refused', () => {
  const { clock, transport, channel } = open(new DemuxPeer());
  expect(() => channel.send(30, Buffer.alloc(65536))).toThrow('at most 65536 bytes');
  transport.close();
  expect(clock.earliest()).toBe(Infinity);
});

test('every socket address has a spelling', () => {
  const text = fc.stringMatching(/^[a/.@:,]{1,6}$/);
  const address = fc.tuple(fc.constantFrom('\0', '/'), text).map((parts) => parts.join(''));
  fc.assert(
    fc.property(address, (given) => {
      expect(demuxAddress(demuxSpec(given).slice('demux:'.length))).toBe(given);
    }),
  );
});
