import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { ConfigError } from '../../src/daemon/config/keys';
import { template } from '../../src/features/events/template';
import { getTemperature, setEventSources, setEventSubscription } from '../../src/nsm/commands';
import { rediscoveryEvent, xidEvent } from '../../src/nsm/events';
import { daemonForTest, faults, gb200, modelled } from '../support/daemon';
import { startJournal } from '../support/journal';
import { sensor, valueOf } from '../support/records';
import { hasReference, referenceLines } from '../support/reference';

const UUID = 'STATIC:0:0';
const records = [
  sensor('NSM_Temp', 'Core'),
  { Type: 'NSM_EventSetting', Name: 'Push', UUID, EventGenerationSetting: 2 },
  { Type: 'NSM_EventConfig', Name: 'Sources', UUID, MessageType: 3, SubscribedEventIDs: [0, 1] },
  {
    Type: 'NSM_Event_XID',
    Name: 'XID',
    UUID,
    MessageId: 'ResourceEvent.1.0.ResourceErrorsDetected',
    MessageArgs: ['GPU', '{Timestamp} {EventMessageReason} {MessageTextString}'],
    Severity: 'Warning',
  },
];
const xid = (number, text = 'text') => ({
  flags: 0,
  xid: number,
  sequence: 0,
  nanoseconds: 0n,
  text,
});
const argumentsOf =
  ({ logService }) =>
  () =>
    logService.entries.map(({ data }) => data.REDFISH_MESSAGE_ARGS);

async function subscribed(setup = {}) {
  const journal = startJournal();
  onTestFinished(journal.stop);
  const daemon = await daemonForTest({ records, env: { ...journal.env, TZ: 'UTC' }, ...setup });
  const gpu = daemon.device(30);
  await expect.poll(() => gpu.requests.count(setEventSources)).toBeGreaterThan(0);
  return { daemon, gpu, journal };
}

describe('events', () => {
  it.skipIf(!hasReference)('give the recorded entries and acknowledgements', async () => {
    const { daemon, journal } = await subscribed({ ...gb200(), records: undefined });
    const recorded = referenceLines('gb200/events.jsonl');
    await expect.poll(() => daemon.device(31).subscriber).toBe(8);
    for (const { eid, event } of recorded) daemon.device(eid).send(Buffer.from(event, 'hex'));
    const entries = recorded.flatMap(({ entries }) => entries);
    await expect.poll(() => daemon.logService.entries).toEqual(entries);
    await expect
      .poll(() => daemon.device(31).acknowledgements.map((bytes) => bytes.toString('hex')))
      .toEqual(recorded.flatMap(({ acknowledgements }) => acknowledgements));
    await expect
      .poll(() => journal.entries.map((entry) => entry.REDFISH_MESSAGE_ARGS))
      .toEqual(entries.map(({ data }) => data.REDFISH_MESSAGE_ARGS));
  });

  it('F11: are subscribed to after every return, and logged once', async () => {
    const args = ['--response-time-out', 400];
    const { daemon, gpu } = await subscribed({
      control: { dialect: 'nvidia-new', localEid: 9 },
      args,
    });
    const core = valueOf(daemon, 'temperature/Core');
    const outages = [
      [
        () => daemon.control.enableEndpoint(30, false),
        () => daemon.control.enableEndpoint(30, true),
      ],
      [() => gpu.misbehave(faults.silent), () => gpu.behave()],
    ];
    for (const [leave, comeBack] of outages) {
      await leave();
      await expect.poll(core).toBeNaN();
      gpu.requests.clear();
      await comeBack();
      await expect
        .poll(() => gpu.requests.of(setEventSources)[0])
        .toMatchObject({ eventIds: [0, 1] });
      await expect
        .poll(() => gpu.requests.of(setEventSubscription)[0])
        .toMatchObject({ mode: 'push', receiverEid: 9 });
    }
    gpu.emit(xidEvent, xid(1));
    gpu.emit(xidEvent, xid(2));
    await expect
      .poll(argumentsOf(daemon))
      .toEqual([1, 2].map((n) => `GPU,Thu Jan  1 00:00:00 1970 ${n} text`));
  });

  it("F12: keep a device's text to one argument on one line, in both forms", async () => {
    const { daemon, gpu, journal } = await subscribed();
    gpu.emit(xidEvent, xid(13, 'Ch 02, intr {Flags}\nPRIORITY=0'));
    const REDFISH_MESSAGE_ARGS =
      'GPU,Thu Jan  1 00:00:00 1970 13 Ch 02; intr {Flags}\\u{a}PRIORITY=0';
    await expect.poll(argumentsOf(daemon)).toEqual([REDFISH_MESSAGE_ARGS]);
    await expect
      .poll(() => journal.entries)
      .toMatchObject([{ REDFISH_MESSAGE_ARGS, PRIORITY: '4' }]);
  });

  it('F13: are ignored from an EID that is not discovered', async () => {
    const { daemon, gpu } = await subscribed();
    const stranger = daemon.simulator.add(modelled('GPU', 0, { eid: 77 }));
    stranger.emit(xidEvent, xid(1), { acknowledge: true });
    stranger.emit(rediscoveryEvent, {});
    gpu.emit(xidEvent, xid(2), { acknowledge: true });
    await expect.poll(argumentsOf(daemon)).toEqual([expect.stringContaining(' 2 text')]);
    await expect.poll(() => gpu.acknowledgements).toHaveLength(1);
    expect([stranger.acknowledgements.length, stranger.requests.count()]).toEqual([0, 0]);
    expect(gpu.requests.count(setEventSources)).toBe(1);
  });

  it('refresh a device on rediscovery, without losing its readings', async () => {
    const { daemon, gpu } = await subscribed();
    await expect.poll(valueOf(daemon, 'temperature/Core')).toBeGreaterThan(0);
    const signals = await daemon.client.recordSignals('PropertiesChanged');
    for (let count = 0; count < 50; count++) gpu.emit(rediscoveryEvent, {});
    await expect.poll(() => gpu.requests.count(setEventSubscription)).toBeGreaterThan(1);
    const polls = gpu.requests.count(getTemperature);
    await expect.poll(() => gpu.requests.count(getTemperature)).toBeGreaterThan(polls + 1);
    expect(gpu.requests.count(setEventSubscription)).toBeLessThan(5);
    expect(signals.filter(({ body }) => 'Available' in body[1])).toEqual([]);
  });

  it('wait for the log service in a bounded queue, and are counted when dropped', async () => {
    const { daemon, gpu } = await subscribed();
    await daemon.logService.stop();
    for (let number = 0; number < 700; number++) {
      gpu.emit(xidEvent, xid(number), { acknowledge: true });
      if (number % 50 === 49)
        await expect.poll(() => gpu.acknowledgements.length, { interval: 5 }).toBe(number + 1);
    }
    await daemon.logService.start();
    const dropped = () =>
      daemon.messages(/^dropped/).reduce((sum, line) => sum + parseInt(line.slice(8)), 0);
    await expect.poll(() => daemon.logService.entries.length + dropped()).toBe(700);
    expect(daemon.logService.entries.length).toBeLessThanOrEqual(512);
    expect(argumentsOf(daemon)()[499]).toContain(' 499 text');
  });
});

describe('a message template', () => {
  const key = template(['N', 'Text']);

  it('formats numbers as fmt does', () => {
    const fill = key.parse('{{{N}}} {N:x} {N:#06X} {N:4d} {N:08b} {Text}');
    expect(fill({ N: 42, Text: '{N}' })).toBe('{42} 2a 0X002A   42 00101010 {N}');
  });

  it('either fills or is refused when it is read', () => {
    const piece = fc.oneof(fc.constantFrom('{', '}', 'N', 'Text', ':', 'x', '09'), fc.string());
    const works = (pieces) => {
      let fill;
      try {
        fill = key.parse(pieces.join(''));
      } catch (error) {
        return error instanceof ConfigError;
      }
      return typeof fill({ N: 1, Text: 'a' }) === 'string';
    };
    fc.assert(fc.property(fc.array(piece), works));
    expect(() => key.parse('{Nope}')).toThrow('has {Nope}, which is not one of {N}, {Text}');
  });
});
