// The scheduler on a real demux socket, where the addon sends most of its polls.
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { openTransport } from '../../src/mctp/open';
import { getTemperature, setPowerLimit } from '../../src/nsm/commands';
import { systemClock } from '../../src/system/clock';
import { rig } from '../support/rig';
import { faults, startSimulator } from '../support/simulator';

const sensorIds = Array.from({ length: 20 }, (_, id) => id);
const turn = () => new Promise(setImmediate);

async function polling() {
  const sent = [];
  const connect = (devices) => {
    const simulator = startSimulator(devices);
    const transport = openTransport(simulator.transport, { clock: systemClock, role: 'daemon' });
    onTestFinished(() => [transport.close(), simulator.stop()]);
    return transport;
  };
  const tap = (direction, _eid, body, _tag, age) =>
    direction === 'tx' && sent.push({ id: body[2] & 0x1f, isChained: age !== undefined });
  const it = rig({ connect, tap });
  const state = { pass: 0 };
  it.gpu.answer(getTemperature, ({ sensorId }) => ({ celsius: 100 * state.pass + sensorId }));
  const seen = sensorIds.map((sensorId) => it.watch(getTemperature, { sensorId }, 'priority'));
  const rest = async () => {
    do await it.clock.advance(0);
    while (it.requester.inFlight > 0);
  };
  const nextPass = async (meanwhile = () => {}) => {
    state.pass++;
    it.gpu.requests.clear();
    await it.clock.advance(150);
    await meanwhile();
    await rest();
  };
  while (!seen.every(({ latest }) => latest)) await rest();
  return { ...it, sent, seen, state, nextPass };
}

test('whatever breaks a chain, each poll is sent once and gets its own reply', async () => {
  const { gpu, sent, seen, state, nextPass } = await polling();
  const kinds = { refused: faults.error(1), duplicated: faults.duplicated, cut: faults.truncated };
  const upsets = fc.dictionary(
    fc.constantFrom(...sensorIds.map(String)),
    fc.constantFrom(...Object.keys(kinds)),
    { maxKeys: 3 },
  );
  for (const upset of fc.sample(upsets, { seed: 7, numRuns: 40 })) {
    const fault = (request, answer) => kinds[upset[request[7]]]?.(request, answer) ?? answer();
    gpu.misbehave(fault, getTemperature);
    await nextPass();
    const asked = gpu.requests.of(getTemperature).map(({ sensorId }) => sensorId);
    expect(asked.sort((a, b) => a - b)).toEqual(sensorIds);
    const isLost = (id) => upset[id] && upset[id] !== 'duplicated';
    expect(seen.map(({ latest }) => latest?.celsius)).toEqual(
      sensorIds.map((id) => (isLost(id) ? undefined : 100 * state.pass + id)),
    );
  }
  expect(sent.some(({ isChained }) => isChained)).toBe(true);
  const steps = sent.slice(1).map(({ id }, index) => (id - sent[index].id + 24) % 24);
  expect(new Set(steps)).toEqual(new Set([1]));
});

test('a write goes ahead of the rest of a chain', async () => {
  const { gpu, slot, seen, state, nextPass } = await polling();
  const order = [];
  let write;
  gpu.misbehave((request, answer) => {
    order.push(request[5] === setPowerLimit.code ? 'write' : 'poll');
    const limit = { scope: 'device', action: 'set', persistent: false, watts: 500 };
    if (order.length === 3) write = slot().call(setPowerLimit, limit);
    return answer();
  });
  await nextPass();
  await write;
  expect(order.indexOf('write')).toBe(3);
  expect(seen.map(({ latest }) => latest.celsius)).toEqual(
    sensorIds.map((id) => 100 * state.pass + id),
  );
});

test('a device that goes offline in a chain shows nothing, and is sent no more', async () => {
  const { gpu, fleet, endpoints, seen, nextPass } = await polling();
  let count = 0;
  gpu.misbehave((_request, answer) => {
    if (++count === 3) fleet.setEndpoints([{ ...endpoints[0], online: false }]);
    return answer();
  });
  await nextPass();
  for (let wait = 0; wait < 20; wait++) await turn();
  expect([count, seen.filter(({ latest }) => latest)]).toEqual([3, []]);
});
