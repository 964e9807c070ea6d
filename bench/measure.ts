import { setTimeout as sleep } from 'node:timers/promises';
import { setStage } from './stage';

const destination = 'xyz.openbmc_project.NSM';
const sensorValue = 'xyz.openbmc_project.Sensor.Value';
const properties = 'org.freedesktop.DBus.Properties';
const listing = (path) => ({
  destination,
  path,
  interface: 'org.freedesktop.DBus.ObjectManager',
  member: 'GetManagedObjects',
});
const startLimit = 60_000;
const outageTime = 5000;

function percentile(values, share) {
  return values.toSorted((a, b) => a - b)[Math.ceil(share * values.length) - 1];
}

/** Starts the daemon, and learns from its signals when every sensor has had a value. */
async function startUp(stage, program) {
  const seen = { valued: new Set(), signals: 0 };
  const note = (path, changed) => {
    if (Number.isFinite(changed?.Value?.value)) seen.valued.add(path);
  };
  const stopAdded = stage.client.subscribe(
    { member: 'InterfacesAdded', arg0path: '/xyz/openbmc_project/sensors/' },
    ({ body: [path, interfaces] }) => {
      // NVIDIA's announces 0 before it sets NaN.
      if (interfaces[sensorValue]?.Value.value) note(path, interfaces[sensorValue]);
    },
  );
  stage.client.subscribe({ member: 'PropertiesChanged', arg0: sensorValue }, ({ path, body }) => {
    seen.signals++;
    note(path, body[1]);
  });
  await stage.client.ask('GetId');

  const startedAt = performance.now();
  stage.start(program);
  while (seen.valued.size < stage.sensorCount) {
    await sleep(10);
    stage.usage();
    if (performance.now() - startedAt < startLimit) continue;
    throw new Error(
      `${program}: only ${seen.valued.size} of ${stage.sensorCount} sensors got a value`,
    );
  }
  stopAdded();
  return { seen, startTime: (performance.now() - startedAt) / 1000 };
}

/** Ten times a second, a Get of one sensor and a GetManagedObjects of the inventory. */
async function underClients(stage, sensor, seconds) {
  const get = { destination, path: sensor, interface: properties, member: 'Get', signature: 'ss' };
  const timed = async (request) => {
    const sentAt = performance.now();
    await stage.client.callWith(request, () => undefined);
    return performance.now() - sentAt;
  };
  const [gets, listings] = [[], []];
  await stage.tell('take');
  for (let round = 0, start = performance.now(); round < 10 * seconds; round++) {
    gets.push(await timed({ ...get, body: [sensorValue, 'Value'] }));
    listings.push(await timed(listing('/xyz/openbmc_project/inventory')));
    // Off the polling grid, so that the calls meet the polls at every phase.
    await sleep(Math.max(start + 99 * (round + 1) - performance.now(), 0));
  }
  const { periods } = await stage.tell('take');
  return {
    'Priority period under clients, 99th percentile (ms)': percentile(periods, 0.99),
    'Get, median (ms)': percentile(gets, 0.5),
    'GetManagedObjects, median (ms)': percentile(listings, 0.5),
    'Anonymous memory under clients (MiB)': stage.usage().anonymous,
  };
}

/** One GPU falls silent, and then answers again. Each time is that of the last sensor to follow. */
async function outage(stage) {
  const { eid } = stage.endpoints[0];
  const lost = new Set();
  const last = { loss: NaN, return: NaN };
  stage.client.subscribe({ member: 'PropertiesChanged', arg0: sensorValue }, ({ path, body }) => {
    if (!body[1].Value) return;
    if (Number.isNaN(body[1].Value.value)) {
      lost.add(path);
      last.loss = performance.now();
    } else if (lost.delete(path)) last.return = performance.now();
  });
  await stage.client.ask('GetId');
  const order = async (name) => {
    await stage.tell(name, eid);
    const orderedAt = performance.now();
    await sleep(outageTime);
    return orderedAt;
  };
  const [silencedAt, revivedAt] = [await order('silence'), await order('revive')];
  if (lost.size > 0) throw new Error(`${lost.size} sensors did not return`);
  return {
    'A GPU falls silent: until its sensors are NaN (s)': (last.loss - silencedAt) / 1000,
    'It answers again: until they are back (s)': (last.return - revivedAt) / 1000,
  };
}

async function onStage(board, work) {
  const stage = await setStage(board);
  try {
    return await work(stage);
  } finally {
    await stage.clear();
  }
}

async function steady(stage, seen, seconds) {
  await stage.tell('take');
  const [before, signalsBefore] = [stage.usage(), seen.signals];
  await sleep(1000 * seconds);
  const [after, signalsAfter] = [stage.usage(), seen.signals];
  const { requests, periods } = await stage.tell('take');
  return {
    'CPU (ms per s)': (after.cpu - before.cpu) / seconds,
    'CPU per request (µs)': (1000 * (after.cpu - before.cpu)) / requests,
    'Requests per s': requests / seconds,
    'Sensor signals per s': (signalsAfter - signalsBefore) / seconds,
    'Anonymous memory (MiB)': after.anonymous,
    'RSS (MiB)': after.rss,
    'Priority period, median (ms)': percentile(periods, 0.5),
    'Priority period, 99th percentile (ms)': percentile(periods, 0.99),
  };
}

/**
 * Gives the figures of each program, ours first. Each has a stage of its own, and their steady
 * states are measured at the same time, since a shared machine's speed varies by the minute.
 */
export async function measure(programs, board, { seconds, warmUp }) {
  const runs = [];
  try {
    // Ours starts last, so that it has no more time to warm up than was asked for.
    for (const program of programs.toReversed()) {
      runs.unshift({ stage: await setStage(board) });
      Object.assign(runs[0], await startUp(runs[0].stage, program));
    }
    await sleep(1000 * warmUp);
    const all = await Promise.all(runs.map(({ stage, seen }) => steady(stage, seen, seconds)));
    for (const [index, { stage, seen, startTime }] of runs.entries()) {
      all[index]['Until every sensor has a value (s)'] = startTime;
      Object.assign(all[index], await underClients(stage, [...seen.valued][0], seconds / 2));
    }
    // Ours only: NVIDIA's takes 20 s to notice.
    Object.assign(all[0], await outage(runs[0].stage));
    return all;
  } finally {
    await Promise.all(runs.map(({ stage }) => stage.clear()));
  }
}

/** Anonymous memory with no device and no configuration. */
export const idleMemory = (program) =>
  onStage(undefined, async (stage) => {
    stage.start(program);
    await sleep(5000);
    return stage.usage().anonymous;
  });

/** Every 5 s one GPU goes, by silence or by losing its endpoint, and the one before it returns. */
export const soak = (program, board, minutes, report) =>
  onStage(board, async (stage) => {
    await startUp(stage, program);
    const { control, endpoints } = stage;
    const ways = [
      [({ eid }) => stage.tell('silence', eid), ({ eid }) => stage.tell('revive', eid)],
      [({ eid }) => control.removeEndpoint(eid), (endpoint) => control.addEndpoint(endpoint)],
      [
        ({ eid }) => control.enableEndpoint(eid, false),
        ({ eid }) => control.enableEndpoint(eid, true),
      ],
    ];
    const samples = [];
    for (let step = 1; step <= 12 * minutes; step++) {
      const [leave, comeBack] = ways[step % ways.length];
      await leave(endpoints[step % 4]);
      for (let second = 0; second < 5; second++) {
        await sleep(1000);
        samples.push(stage.usage().anonymous);
      }
      await comeBack(endpoints[step % 4]);
      if (step % 12 > 0) continue;
      report(step / 12, Math.min(...samples), percentile(samples, 0.5), Math.max(...samples));
      samples.length = 0;
    }
  });
