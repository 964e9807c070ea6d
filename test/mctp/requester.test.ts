import { expect, onTestFinished, test } from 'vitest';
import { daemonIds } from '../../src/mctp/instance-ids';
import { openTransport } from '../../src/mctp/open';
import { Requester, TimeoutError } from '../../src/mctp/requester';
import { TransportError } from '../../src/mctp/transport';
import { NsmClient } from '../../src/nsm/client';
import { nsmProtocol } from '../../src/nsm/message';
import { FakeClock } from '../support/clock';
import { DemuxPeer } from './demux-peer';

/** A requester on a real socket. An outcome is an error, or the last byte of the reply. */
async function setUp() {
  const clock = new FakeClock();
  const demux = new DemuxPeer().start();
  const reports = [];
  const report = (problem) => reports.push(problem);
  const transport = openTransport(demux.spec, { clock, role: 'daemon', report });
  const requester = new Requester(transport, nsmProtocol, { clock, ids: daemonIds });
  onTestFinished(() => requester.close());
  await demux.next();

  const start = (eid) => {
    const outcomes = [];
    const request = Buffer.of(0x10, 0xde, 0x80, 0x89, 3, 0, 1, 0);
    new NsmClient(requester.peer(eid)).send(request, (outcome) =>
      outcomes.push(outcome instanceof Error ? outcome : outcome.at(-1)),
    );
    return outcomes;
  };
  const ask = async (eid) => {
    const outcomes = start(eid);
    return { eid, outcomes, id: (await demux.next())[5] & 0x1f };
  };
  const post = ({ eid, id, type = 3, command = 0 }, value) =>
    demux.send(3, eid, 0x7e, 0x10, 0xde, id, 0x89, type, command, 0, 0, 0, 1, 0, value);
  const reply = (request, value) => {
    post(request, value);
    requester.channel.drain();
  };
  return { clock, demux, reports, requester, start, ask, post, reply };
}

const timedOut = [expect.any(TimeoutError)];

test('F7: a late reply is dropped, and the next request gets only its own', async () => {
  const { clock, ask, reply } = await setUp();
  const first = await ask(10);
  await clock.advance(2000);
  const second = await ask(10);
  reply(first, 1);
  expect(second.outcomes).toEqual([]);
  reply(second, 2);
  reply(second, 3);
  await clock.advance(5000);
  expect([first.outcomes, second.outcomes]).toEqual([timedOut, [2]]);
});

test('F7: the id of a lost request is passed over when the ids wrap', async () => {
  const { clock, ask, reply } = await setUp();
  const lost = await ask(10);
  await clock.advance(2000);
  for (let value = 1; value < 50; value++) {
    const request = await ask(10);
    reply(lost, 0);
    reply(request, value);
    expect(request.outcomes).toEqual([value]);
  }
});

test.each([{ eid: 11 }, { type: 2 }, { command: 3 }, { id: 0 }])(
  'F8: a reply that differs in %o is not the answer',
  async (difference) => {
    const { ask, reply } = await setUp();
    const request = await ask(10);
    reply({ ...request, ...difference }, 1);
    reply(request, 2);
    expect(request.outcomes).toEqual([2]);
  },
);

test('F9: request 41 succeeds after 40 were ignored, and another device never notices', async () => {
  const { clock, ask, reply } = await setUp();
  for (let count = 0; count < 40; count++) {
    const [ignored, other] = [await ask(10), await ask(11)];
    reply(other, count);
    await clock.advance(2000);
    expect([ignored.outcomes, other.outcomes]).toEqual([timedOut, [count]]);
  }
  const last = await ask(10);
  reply(last, 41);
  expect(last.outcomes).toEqual([41]);
});

test('F10: other traffic neither cancels nor restarts a timer', async () => {
  const { clock, demux, ask, reply } = await setUp();
  const silent = await ask(10);
  for (let elapsed = 0; elapsed < 2000; elapsed += 50) {
    expect(silent.outcomes).toEqual([]);
    reply(await ask(11), 1);
    await clock.advance(50);
  }
  expect(silent.outcomes).toEqual([
    new TimeoutError(`no reply from EID 10 on ${demux.spec} within 2000 ms`),
  ]);
});

test('F23: messages shorter than the header are dropped', async () => {
  const { demux, ask, reply } = await setUp();
  const request = await ask(10);
  const header = [3, 10, 0x7e, 0x10, 0xde, request.id, 0x89, 3];
  for (let size = 0; size <= header.length; size++) demux.send(...header.slice(0, size));
  reply(request, 7);
  expect(request.outcomes).toEqual([7]);
});

test('F24: requests fail while the demux daemon is gone, and succeed once it is back', async () => {
  const { clock, demux, reports, start, ask, reply } = await setUp();
  const inFlight = await ask(10);
  demux.stop();
  await expect.poll(() => reports).toEqual([`${demux.spec}: the demux daemon hung up`]);
  const refused = start(11);
  expect(refused).toEqual([]);
  await clock.advance(2000);
  expect([inFlight.outcomes, refused]).toEqual([timedOut, [expect.any(TransportError)]]);

  demux.start();
  await clock.advance(200);
  expect(await demux.next()).toEqual(Buffer.of(0x7e));
  const request = await ask(10);
  reply(request, 5);
  expect(request.outcomes).toEqual([5]);
  expect(reports.slice(1)).toEqual([expect.stringContaining('no demux daemon'), undefined]);
});

test('a reply that waited while the process was paused is no timeout', async () => {
  const { clock, ask, post, reply } = await setUp();
  const [waiting, coming] = [await ask(10), await ask(11)];
  post(waiting, 1);
  clock.pause(10_000);
  clock.fireDue();
  reply(coming, 2);
  expect([waiting.outcomes, coming.outcomes]).toEqual([[1], [2]]);
});

test('an abandoned request never settles', async () => {
  const { clock, requester, ask, reply } = await setUp();
  const request = await ask(10);
  requester.peer(10).abandon();
  reply(request, 1);
  await clock.advance(5000);
  expect(request.outcomes).toEqual([]);
});
