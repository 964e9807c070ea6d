import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as table from '../../src/nsm/commands';
import { resetRequiredEvent } from '../../src/nsm/events';
import { decodeResponse, encodeRequest, isAccepted, kindOf } from '../../src/nsm/message';
import { allCommands } from '../../src/nsm/table';
import { finalResponse } from '../../src/sim/answers';
import { profiles } from '../../src/sim/model/profiles';
import { defaultValue } from '../../src/wire';
import { FakeClock } from '../support/clock';
import { hasReference, referenceLines } from '../support/reference';
import { faults, modelled, modelledBoard } from '../support/simulator';
import { bench } from './client';

const types = Object.keys(profiles);
const benchOf = (type, instance = 0) => bench((clock) => modelled(type, instance, { clock }));
const sensor0 = { sensorId: 0, averagingInterval: 0 };
const component = { classification: 10, identifier: 0xff00, index: 0 };

/** Resolves to the final response, whose byte 6 is the completion code. */
async function send({ client, clock, received }, request) {
  received.length = 0;
  client.peer.post(request);
  await clock.advance(10);
  return finalResponse(received);
}

async function listedBy({ call }) {
  const listed = [];
  for (const messageType of (await call(table.getSupportedMessageTypes)).messageTypes) {
    const { codes } = await call(table.getSupportedCommandCodes, { messageType });
    listed.push(
      ...allCommands.filter((one) => one.messageType === messageType && codes.includes(one.code)),
    );
  }
  return listed;
}

describe('the table', () => {
  test.each(types)('%s answers what it lists, in every form, and nothing else', async (type) => {
    const device = benchOf(type);
    const listed = await listedBy(device);
    for (const command of allCommands) {
      const forms = Object.values(command.of);
      for (const form of forms.length > 0 ? forms : [command]) {
        const response = await send(device, encodeRequest(form, defaultValue(form.request)));
        expect([form.name, response[6] !== 5]).toEqual([form.name, listed.includes(command)]);
        // A write of all zeros may well be out of range, but a read must succeed.
        if (listed.includes(command) && /^(Get|Query|Read)/.test(form.name))
          decodeResponse(form, response);
      }
    }
  });

  test('every command has a kind of device that answers it', async () => {
    const listed = await Promise.all(types.map((type) => listedBy(benchOf(type))));
    expect(new Set(listed.flat()).size).toBe(allCommands.length);
  });

  test.each(['GPU', 'Switch', 'Baseboard', 'EROT'])(
    'any data gets one response from a %s',
    (type) => {
      const { client, received } = benchOf(type);
      const data = fc.array(fc.oneof(fc.nat(3), fc.nat(255)), { maxLength: 40, size: 'max' });
      const property = fc.property(
        fc.constantFrom(...allCommands.map(({ messageType, code }) => ({ messageType, code }))),
        data,
        ({ messageType, code }, bytes) => {
          received.length = 0;
          client.peer.post(
            Buffer.of(0x10, 0xde, 0x80, 0x89, messageType, code, bytes.length, ...bytes),
          );
          client.peer.drain();
          expect(received.map(kindOf)).toEqual(['response']);
        },
      );
      fc.assert(property, { numRuns: Number(process.env.RUNS ?? 1000) });
    },
  );

  test.skipIf(!hasReference)("all that NVIDIA's daemon asks of a GB200 succeeds", async () => {
    const recorded = referenceLines('gb200/devices.jsonl');
    const writes = referenceLines('gb200/writes.jsonl');
    const refused = [];
    for (const { eid, type, exchanges } of recorded.filter(({ eid }) =>
      [31, 40, 50].includes(eid),
    )) {
      const device = benchOf(type);
      const written = writes
        .flatMap(({ requests }) => requests[eid] ?? [])
        .map((hex) => `10de8089${hex}`);
      for (const request of [...exchanges.map(({ request }) => request), ...written]) {
        if ((await send(device, Buffer.from(request, 'hex')))[6] !== 0) refused.push(request);
      }
    }
    expect(refused).toEqual([]);
  });
});

describe('readings', () => {
  test('move, and differ from device to device', async () => {
    const [first, second] = [benchOf('GPU', 0), benchOf('GPU', 1)];
    for (const command of [
      table.getTemperature,
      table.getPower,
      table.getEnergy,
      table.getVoltage,
    ]) {
      const before = await first.call(command, sensor0);
      expect(await second.call(command, sensor0)).not.toEqual(before);
      await Promise.all([first, second].map(({ clock }) => clock.advance(1000)));
      expect(await first.call(command, sensor0)).not.toEqual(before);
    }
  });

  test('under a cap: power holds, energy is its integral, the chip cools and says why', async () => {
    const { device, call, clock } = benchOf('GPU');
    device.chip.holdLoad(0.9);
    await clock.advance(100_000);
    const hot = await call(table.getTemperature, sensor0);
    await call(table.setPowerLimit, {
      scope: 'device',
      action: 'set',
      persistent: false,
      watts: 300,
    });
    const before = await call(table.getEnergy, sensor0);
    await clock.advance(60_000);
    expect(await call(table.getPower, sensor0)).toEqual({ watts: 300 });
    expect(Number((await call(table.getEnergy, sensor0)).energy - before.energy)).toBeCloseTo(
      18_000,
      -1,
    );
    expect((await call(table.getTemperature, sensor0)).celsius).toBeLessThan(hot.celsius - 30);
    expect(await call(table.getThrottleReasons)).toMatchObject({ softwarePowerCap: true });
  });

  test("a module's cap is shared by its two GPUs", async () => {
    const { device, call } = benchOf('GPU');
    device.chip.holdLoad(1);
    await call(table.setPowerLimit, {
      scope: 'module',
      action: 'set',
      persistent: true,
      watts: 900,
    });
    expect(await call(table.getPower, sensor0)).toEqual({ watts: 450 });
  });
});

const smoothing = { parameter: 'rampUp', value: 7 };
const limit = { scope: 'device', action: 'set', watts: 500 };
const powerMode = { ...defaultValue(table.getPowerMode.response), threshold: 9 };
const on = { enabled: true };

test.each([
  [
    'GPU',
    'setPowerLimit',
    { ...limit, persistent: false },
    'getPowerLimits',
    { persistent: 1100, oneShot: 500, enforced: 500 },
  ],
  [
    'GPU',
    'setPowerLimit',
    { ...limit, persistent: true },
    'getPowerLimits',
    { persistent: 500, oneShot: null, enforced: 500 },
  ],
  [
    'GPU',
    'setEdppScaling',
    { action: 'set', persistent: true, percent: 60 },
    'getEdppScaling',
    { enforced: 60 },
  ],
  [
    'GPU',
    'setClockLimit',
    { clock: 'graphics', action: 'set', min: 700, max: 700 },
    'getClockFrequency',
    { megahertz: 700 },
  ],
  ['GPU', 'setMigMode', on, 'getMigMode', on],
  ['GPU', 'setEccMode', { enabled: false }, 'getEccMode', { enabled: false }],
  ['GPU', 'setEgmMode', on, 'getEgmMode', on],
  [
    'GPU',
    'setConfidentialCompute',
    { mode: 'production' },
    'getConfidentialCompute',
    { pending: 'production' },
  ],
  ['GPU', 'setErrorInjectionMode', on, 'getErrorInjectionMode', on],
  ['GPU', 'setErrorInjections', { types: [3] }, 'getErrorInjections', { types: [3] }],
  [
    'GPU',
    'setReconfigurationPermission',
    { knob: 2, lifetime: 'flr', allow: { host: false, doe: true } },
    'getReconfigurationPermissions',
    { hostFlr: false, doeFlr: true, hostOneShot: true },
  ],
  [
    'GPU',
    'setSmoothing',
    { enabled: false },
    'getSmoothingFeatures',
    { state: { enabled: false } },
  ],
  ['GPU', 'stageSmoothingOverride', smoothing, 'getSmoothingOverride', { rampUp: 7 }],
  [
    'GPU',
    'updateSmoothingPreset',
    { preset: 0, ...smoothing },
    'getSmoothingProfile',
    { rampUp: 7 },
  ],
  ['GPU', 'activateSmoothingPreset', { preset: 2 }, 'getSmoothingProfile', { preset: 2 }],
  [
    'GPU',
    'enableWorkloadProfiles',
    { profiles: [0, 1, 4] },
    'getWorkloadProfileStatus',
    { requested: [0, 1, 4], enforced: [0, 4] },
  ],
  [
    'GPU',
    'clearPcieSource',
    { device: 0, group: 'errors', source: 3 },
    'getPcieGroup',
    { values: [1, 0, 2, 0] },
  ],
  [
    'GPU',
    'pcieFundamentalReset',
    { device: 0, action: 'assert' },
    'getResetStatistics',
    { fundamentalEntries: 2 },
  ],
  [
    'GPU',
    'setEventSources',
    { messageType: 3, eventIds: [0, 1] },
    'getEventSources',
    { eventIds: [0, 1] },
  ],
  [
    'GPU',
    'setEventSubscription',
    { mode: 'push', receiverEid: 9 },
    'getEventSubscription',
    { receiverEid: 9 },
  ],
  ['Switch', 'setPortDisableFuture', { ports: [1, 9] }, 'getPortDisableFuture', { ports: [1, 9] }],
  ['Switch', 'setPowerMode', powerMode, 'getPowerMode', powerMode],
  [
    'Switch',
    'provideToken',
    { token: Buffer.of(1), tokenType: 'crcs' },
    'getTokenStatus',
    { status: 'debugSessionActive' },
  ],
  [
    'Baseboard',
    'setGpioState',
    { offset: 5, lineCount: 9, high: [8] },
    'getGpioState',
    { high: [8] },
  ],
  [
    'Baseboard',
    'setGpuIstMode',
    { gpu: 'gpu2', enabled: true, setting: 'istMode' },
    'getFpgaSettings',
    { data: Buffer.of(4) },
  ],
  [
    'Baseboard',
    'setWriteProtection',
    { target: 'gpu1', protect: true, setting: 0 },
    'getFpgaSettings',
    { data: Buffer.from('0000001000000000', 'hex') },
  ],
  [
    'Baseboard',
    'setLeakThresholds',
    { sensorCount: 1, levelCount: 3, sensors: [{ id: 1, levels: [1, 1800, 1900] }] },
    'getLeakDetection',
    { sensors: [{ state: 'normal' }, { state: 'leak' }] },
  ],
  [
    'GPU',
    'updateSmoothingPreset',
    { preset: 1, ...smoothing },
    'getSmoothingPresetsV2',
    { rampUp1: 7 },
  ],
  [
    'GPU',
    'setDeviceModeV2',
    { index: 11, data: Buffer.of(7) },
    'getDeviceModeV2',
    { current: Buffer.of(7) },
  ],
  [
    'GPU',
    'setInjectionPayload',
    { offset: 0, type: 'device', subtype: 0, payload: Buffer.of(7) },
    'getInjectionPayload',
    { payload: Buffer.of(7) },
  ],
  [
    'PCIeBridge',
    'setProtection',
    { protect: 'firmware' },
    'getProtection',
    { protect: 'firmware' },
  ],
  ['PCIeBridge', 'setDeviceMode', { index: 1, mode: 2 }, 'getDeviceMode', { mode: 2 }],
  [
    'PCIeBridge',
    'setPciePortConfiguration',
    { port: { upstream: 1, downstream: 0 }, index: 0, settings: { values: new Map([[1, 5]]) } },
    'getPciePortConfiguration',
    { values: new Map([[1, 5]]) },
  ],
  [
    'EROT',
    'setRotProperty',
    { ...component, property: 'sku', size: 5, value: 77, lifespan: 0 },
    'getRotState',
    { sku: 77 },
  ],
  ['EROT', 'recoverOwnership', { blob: Buffer.alloc(1024) }, 'getDotStatus', { status: 'locked' }],
])('%s: %s is read back', async (type, write, request, read, expected) => {
  const { call } = benchOf(type);
  expect(await call(table[read], request)).not.toMatchObject(expected);
  await call(table[write], request);
  expect(await call(table[read], request)).toMatchObject(expected);
});

test('a write that is out of range, or that a fault refuses, changes nothing', async () => {
  const { device, call } = benchOf('GPU');
  const write = (watts) => call(table.setPowerLimit, { ...limit, persistent: true, watts });
  await expect(write(199)).rejects.toThrow('invalid data');
  device.misbehave(faults.error(0x7e), table.setPowerLimit);
  await expect(write(500)).rejects.toThrow('busy');
  expect(await call(table.getPowerLimits, limit)).toMatchObject({ enforced: 1100 });
});

test('fuses are burnt only with the nonce', async () => {
  const { call } = benchOf('EROT');
  const raise = (nonce) =>
    call(table.updateMinSecurityVersion, { ...component, to: 'specified', nonce, version: 2 });
  await expect(raise(0n)).rejects.toMatchObject({ completionCode: 0x87 });
  const { nonce } = await call(table.irreversibleConfig.of.enable);
  await expect(raise(nonce + 1n)).rejects.toMatchObject({ completionCode: 0x88 });
  await raise(nonce);
  await call(table.updateKeyPermissions, {
    ...component,
    to: 'specified',
    nonce,
    maskSize: 1,
    revoked: [2],
  });
  expect(await call(table.getSecurityVersion, component)).toMatchObject({ minimum: 2 });
  expect(await call(table.getKeyPermissions, component)).toMatchObject({ fuseRevoked: [0, 2] });
});

test('a long-running command is accepted and then answered, unless a fault says otherwise', async () => {
  const { device, call, received } = benchOf('GPU');
  await call(table.getMigMode);
  expect([isAccepted(received[0]), kindOf(received[1])]).toEqual([true, 'event']);
  device.misbehave(faults.immediate);
  await call(table.getMigMode);
  expect(received).toHaveLength(3);
  device.misbehave(faults.noResult);
  await expect(call(table.getMigMode)).rejects.toThrow('sent no result');
});

test('paged replies page', async () => {
  const { client, settle } = benchOf('GPU');
  const workloads = await settle(client.callPages(table.getWorkloadProfiles, { page: 0 }));
  expect(workloads.map(({ profiles }) => profiles.length)).toEqual([5, 5, 5, 3]);
  expect(
    await settle(client.callPages(table.getDebugInfo, { kind: 'dump', handle: 0 })),
  ).toHaveLength(3);
});

test('events go to the EID that subscribed, and acknowledgements are kept', async () => {
  const device = modelled('GPU', 0, { clock: new FakeClock() });
  const sent = [];
  let receive;
  device.attach({
    open: (_type, receiver) => ((receive = receiver), { send: (eid) => sent.push(eid) }),
  });
  receive(8, encodeRequest(table.setEventSubscription, { mode: 'push', receiverEid: 12 }), 8);
  device.emit(resetRequiredEvent, {}, { acknowledge: true });
  receive(12, Buffer.from('10de40890300', 'hex'), 0);
  expect(sent).toEqual([8, 12]);
  expect(device.acknowledgements).toHaveLength(1);
});

test('the default board', () => {
  expect(modelledBoard().map(({ type, instance, eid }) => `${type} ${instance} ${eid}`)).toEqual([
    ...['GPU 0 30', 'GPU 1 31', 'GPU 2 32', 'GPU 3 33'],
    ...['Baseboard 0 120', 'Switch 0 130', 'EROT 0 150'],
  ]);
});
