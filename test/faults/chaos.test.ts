// Every feature at once, with values that no board has. The records come from the features' own keys.
import { parseSignature } from 'dbus-next/lib/signature';
import { describe, expect, it } from 'vitest';
import { recordTypes } from '../../src/cli/nsmtool/schema/types';
import { features } from '../../src/features';
import { ping } from '../../src/nsm/commands';
import { encodeEvent } from '../../src/nsm/message';
import { Variant } from '../support/bus';
import { daemonForTest, modelled } from '../support/daemon';
import { chassis, sensor, valueOf } from '../support/records';

let state = 1;
const below = (count) => (state = (state * 48271) % 0x7fffffff) % count;
const pick = (choices) => choices[below(choices.length)];

/** The keys whose text means something. */
const meaningful = {
  UUID: () => `STATIC:${below(3) ? 0 : below(5)}:0`,
  Forward: () => pick(['chassis', 'chassis', 'parent_chassis']),
};

function valueFor(key, name, serial) {
  const { shape } = key;
  if (meaningful[name]) return meaningful[name]();
  const some = (item) => Array.from({ length: 1 + below(3) }, () => valueFor(item, '', serial));
  return {
    integer: () => pick([shape.min, shape.min, shape.min + 1, shape.min + 2, shape.max]),
    number: () => pick([0, -1.5, 1e300]),
    boolean: () => below(2) === 0,
    text: () => `${name || 'Item'}_${serial}`,
    path: () => (below(8) ? `${chassis}_${serial}` : chassis),
    choice: () => pick(shape.choices),
    list: () => some(shape.item),
    record: () => valuesFor(shape.keys, serial),
  }[shape.kind]();
}

const valuesFor = (keys, serial) =>
  Object.fromEntries(
    Object.entries(keys)
      .filter(([, key]) => !key.fallback || below(4) > 0)
      .map(([name, key]) => [name, valueFor(key, name, serial)]),
  );

let serials = 0;
const witness = sensor('NSM_Temp', 'Witness', 1);
const someRecords = () => [
  witness,
  ...[...recordTypes(features)].flatMap(([Type, keys]) =>
    [0, 1].map(() => ({ ...valuesFor(keys, serials++), Type })),
  ),
];

async function start() {
  const types = ['GPU', 'Switch', 'PCIeBridge', 'Baseboard', 'EROT'];
  const devices = types.map((type) => modelled(type));
  const bystander = modelled('GPU', 1);
  const periods = [
    'rr-refresh-limit',
    'sensor-polling-time-long-running',
    'sensor-polling-time-gpm',
  ];
  const daemon = await daemonForTest({
    devices: [...devices, bystander],
    records: someRecords(),
    args: periods.flatMap((flag) => [`--${flag}`, 600]),
  });
  const isWell = async () => {
    const before = bystander.requests.count();
    await expect.poll(() => bystander.requests.count()).toBeGreaterThan(before + 4);
    await expect.poll(valueOf(daemon, 'temperature/Witness')).toBeGreaterThan(0);
    expect(daemon.messages(/TypeError|undefined|is not a function|Invalid array/)).toEqual([]);
  };
  await isWell();
  return { daemon, devices, isWell };
}

const extremes = {
  b: [true, false],
  y: [0, 255],
  q: [0, 65535],
  u: [0, 500, 2 ** 32 - 1],
  i: [-(2 ** 31), 1],
  t: [0n, 2n ** 64n - 1n],
  x: [-1n, 1n],
  d: [NaN, -Infinity, -1, 0.5, 1e300],
  s: ['', 'x'.repeat(5000), '\u001b[2J\n'],
  o: ['/'],
};

function argumentFor({ type, child }) {
  if (type === 'v') return new Variant('u', 1);
  if (type === '(') return child.map(argumentFor);
  if (type !== 'a') return pick(extremes[type]);
  if (child[0].type === '{') return {};
  const count = pick([0, 1, child[0].type === 'y' ? 100_000 : 10]);
  if (child[0].type === 'y') return Buffer.alloc(count, pick(extremes.y));
  return Array.from({ length: count }, () => argumentFor(child[0]));
}

describe('the daemon stays up, and meets no error of its own making, when', () => {
  it('records of every type come and go', async () => {
    const { daemon, isWell } = await start();
    for (let round = 0; round < 3; round++) {
      daemon.setRecords([...someRecords(), { ...witness, Name: `Round_${round}` }]);
      await expect.poll(valueOf(daemon, `temperature/Round_${round}`)).toBeGreaterThan(0);
    }
    await isWell();
  });

  it('devices answer every command with success and any data, and send any event', async () => {
    const { daemon, devices, isWell } = await start();
    const scramble = (request, answer) =>
      answer().map((message) => {
        if (request[4] === ping.messageType) return message;
        const body = Buffer.from(message.body);
        const fill = pick([
          () => 0,
          () => 0xff,
          () => below(256),
          (at) => (below(8) ? body[at] : below(256)),
        ]);
        for (let at = message.isResponse ? 11 : 14; at < body.length; at++) body[at] = fill(at);
        return { ...message, body };
      });
    for (const device of devices) device.misbehave(scramble);
    for (let round = 0; round < 3; round++) {
      for (const { eid } of devices) await daemon.control.enableEndpoint(eid, false);
      for (const { eid } of devices) await daemon.control.enableEndpoint(eid, true);
      await isWell();
      for (let count = 0; count < 300; count++) {
        const data = Buffer.from(Array.from({ length: below(40) }, () => below(256)));
        const head = { messageType: below(7), id: below(4), eventClass: 0, state: below(65536) };
        pick(devices).send(encodeEvent({ ...head, instanceId: 0, version: 0, data }));
      }
      await daemon.client.managedValues('/xyz/openbmc_project/inventory');
    }
    await isWell();
  });

  it('a client calls every method and sets every property, with extremes and huge arrays', async () => {
    const { daemon, isWell } = await start();
    const { client } = daemon;
    const trees = await Promise.all(
      ['/', '/xyz/openbmc_project/inventory'].map((root) => client.managedValues(root)),
    );
    const seen = new Set();
    const failures = new Set();
    const attempt = (what, call) =>
      call.catch(({ name, message }) => {
        if (/Failed|InternalFailure|NoReply|TypeError|ServiceUnknown/.test(name))
          failures.add(`${what}: ${name} ${message.slice(0, 200)}`);
      });
    for (const [path, object] of trees.flatMap(Object.entries)) {
      const fresh = Object.keys(object).filter(
        (name) => !seen.has(name) && !name.startsWith('org.') && seen.add(name),
      );
      const xml = fresh.length > 0 ? await client.introspect(path) : '';
      for (const name of fresh) {
        const own = xml.split(`<interface name="${name}"`)[1]?.split('</interface>')[0] ?? '';
        for (let round = 0; round < 2; round++) {
          for (const [, key, type] of own.matchAll(
            /<property name="(\w+)" type="(\S+)" access="readwrite"/g,
          )) {
            await attempt(
              `${name}.${key}`,
              client.set(path, name, key, type, argumentFor(parseSignature(type)[0])),
            );
          }
          for (const [, method, rest] of own.matchAll(
            /<method name="(\w+)"(\/>|.*?<\/method>)/gs,
          )) {
            const signature = Array.from(
              rest.matchAll(/type="(\S+)" direction="in"/g),
              ([, type]) => type,
            ).join('');
            if (signature.includes('h')) continue;
            await attempt(
              `${name}.${method}`,
              client.call(
                path,
                name,
                method,
                signature,
                parseSignature(signature).map(argumentFor),
              ),
            );
          }
        }
      }
    }
    const huge = client.set('/xyz/openbmc_project/NSM', 'a.b', 'c', 'ay', Buffer.alloc(20 << 20));
    await expect(huge).rejects.toMatchObject({ name: expect.stringMatching(/LimitsExceeded$/) });
    expect([...failures]).toEqual([]);
    expect(seen.size).toBeGreaterThan(80);
    await isWell();
  });
});
