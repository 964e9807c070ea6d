import { expect, test } from 'vitest';
import { daemonIds } from '../../src/mctp/instance-ids';
import { Requester } from '../../src/mctp/requester';
import { NsmClient, ResultTimeoutError } from '../../src/nsm/client';
import * as commands from '../../src/nsm/commands';
import * as nsm from '../../src/nsm/message';
import { pageLimit } from '../../src/wire';
import { FakeClock } from '../support/clock';
import { faults, memoryTransport, modelled } from '../support/simulator';

const { getMigMode, setMigMode, getUtilization, getDebugInfo, ping } = commands;

function setUp() {
  const clock = new FakeClock();
  const device = modelled('GPU', 0, { clock });
  const transport = memoryTransport([device]);
  const requester = new Requester(transport, nsm.nsmProtocol, { clock, ids: daemonIds });
  const client = new NsmClient(requester.peer(device.eid));
  /** Where the call has got to, so far. */
  const watch = (promise) => {
    const state: { value?; error? } = {};
    promise.then(
      (value) => (state.value = value),
      (error) => (state.error = error),
    );
    return state;
  };
  return { clock, device, client, watch };
}

const resultAfter = (delay) => (_, answer) =>
  answer().map((message) => (message.isResponse ? message : { ...message, delay }));

test('F14: a long-running write waits for the result before it, and other requests go out', async () => {
  const { clock, device, client, watch } = setUp();
  device.misbehave(resultAfter(1000), getUtilization);
  const read = watch(client.call(getUtilization, {}));
  const write = watch(client.call(setMigMode, { enabled: true }));
  await clock.advance(500);
  expect(client.awaitsResult).toBe(true);

  const replies = [];
  client.send(nsm.encodeRequest(ping, {}), (outcome) => replies.push(Buffer.isBuffer(outcome)));
  await clock.advance(400);
  expect(replies).toEqual([true]);
  expect(device.requests.count(setMigMode)).toBe(0);

  await clock.advance(200);
  expect(read.value).toHaveProperty('gpuPercent');
  expect(write).toEqual({ value: {} });
});

test('F15: a result that never comes is a timeout, and the next command runs', async () => {
  const { clock, device, client, watch } = setUp();
  device.misbehave(faults.times(1, faults.noResult), getUtilization);
  const lost = watch(client.call(getUtilization, {}));
  const next = watch(client.call(getUtilization, {}));
  await clock.advance(2990);
  expect([lost, next]).toEqual([{}, {}]);
  await clock.advance(100);
  expect(lost.error).toBeInstanceOf(ResultTimeoutError);
  expect(next.value).toHaveProperty('gpuPercent');
  expect(client.awaitsResult).toBe(false);
});

test('F15: a result that comes too late is not taken for that of the next command', async () => {
  const { clock, device, client, watch } = setUp();
  let count = 0;
  device.answer(getUtilization, () => ({ gpuPercent: ++count, memoryPercent: 0 }));
  device.misbehave(resultAfter(3500), getUtilization);
  watch(client.call(getUtilization, {}));
  await clock.advance(3010);
  device.misbehave(resultAfter(1000), getUtilization);
  const next = watch(client.call(getUtilization, {}));
  await clock.advance(1100);
  expect(next.value.gpuPercent).toBe(2);
});

test('F16: an answer with data ends a long-running command at once', async () => {
  const { clock, device, client, watch } = setUp();
  device.misbehave(faults.immediate, getMigMode);
  const read = watch(client.call(getMigMode, {}));
  await clock.advance(0);
  expect(read.value).toHaveProperty('enabled');
  expect(client.awaitsResult).toBe(false);
});

test("F16: a result that carries an error fails with the event's codes", async () => {
  const { clock, device, client, watch } = setUp();
  device.misbehave((request) => [
    { body: nsm.encodeAccepted(request), delay: 0, isResponse: true },
    { body: nsm.encodeResult(nsm.encodeRefusal(request, 4, 3)), delay: 10, isResponse: false },
  ]);
  const read = watch(client.call(getMigMode, {}));
  await clock.advance(20);
  expect(read.error).toMatchObject({ completionCode: 4, reasonCode: 3 });
});

test.each([
  ['loop', (handle) => (handle % 2) + 1, 3],
  [`over ${pageLimit} pages`, (handle) => handle + 1, pageLimit],
])('paging stops at: %s', async (problem, next, count) => {
  const { device, client } = setUp();
  device.answer(getDebugInfo, ({ handle }) => ({ nextHandle: next(handle), data: Buffer.of() }));
  await expect(client.callPages(getDebugInfo, { kind: 'dump', handle: 0 })).rejects.toThrow(
    problem,
  );
  expect(device.requests.count(getDebugInfo)).toBe(count);
});
