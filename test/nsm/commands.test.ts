import { expect, test } from 'vitest';
import { formFor } from '../../src/nsm/command';
import * as nsm from '../../src/nsm/commands';
import { allEvents } from '../../src/nsm/events';
import { decodeResponse, encodeRequest } from '../../src/nsm/message';
import { allCommands, findCommand } from '../../src/nsm/table';
import { decode, DecodeError, encode, u16, u64 } from '../../src/wire';

const bytesOf = (hex) => Buffer.from(hex.replaceAll(' ', ''), 'hex');

function reply(command, data, size = data.length) {
  const head = Buffer.of(0x10, 0xde, 0, 0x89, command.messageType, command.code, 0, 0, 0);
  return decodeResponse(command, Buffer.concat([head, encode(u16, size), data]));
}

test('no two commands share a code or a name, and no two events an id', () => {
  for (const command of allCommands) {
    expect(findCommand(command.messageType, command.code)).toBe(command);
  }
  expect(new Set(allCommands.map(({ name }) => name.toLowerCase())).size).toBe(allCommands.length);
  const ids = allEvents.map(({ messageType, id }) => `${messageType}/${id}`);
  expect(new Set(ids).size).toBe(ids.length);
});

test('F17: a power limit that is not set is null, and one that is set is scaled once', () => {
  expect(reply(nsm.getPowerLimits, bytesOf('ffffffff feffffff a0072b00'))).toEqual({
    persistent: null,
    oneShot: 4294967.294,
    enforced: 2820,
  });
  const request = { scope: 'module', action: 'set', persistent: true, watts: 2820 } as const;
  expect(encodeRequest(nsm.setPowerLimit, request).readUInt32LE(13)).toBe(2_820_000);
});

const counterData = (supported, count) =>
  Buffer.concat([
    bytesOf(supported),
    ...Array.from({ length: count }, (_, index) => encode(u64, BigInt(index + 1))),
  ]);

test.each([
  [204, 25, { txWait: 25n }],
  [212, 26, { txWait: 25n, effectiveBer: 26n }],
])('F18: %i bytes of port counters hold %i, from counter 0 on', (size, count, last) => {
  const data = counterData('ffffffff', count);
  const counters = reply(nsm.getPortCounters, data);
  expect(data.length).toBe(size);
  expect(Object.keys(counters)).toHaveLength(count);
  expect(counters).toMatchObject({ rxPackets: 1n, ...last });
});

test('F18: unsupported counters and spare bytes are left out, and missing bytes are an error', () => {
  const data = counterData('0d000000', 4);
  expect(reply(nsm.getPortCounters, data, 28)).toEqual({ rxPackets: 1n, rxMulticastPackets: 3n });
  expect(() => reply(nsm.getPortCounters, data, 44)).toThrow(DecodeError);
});

test('F19: the lifetime is 8.24 fixed point, and a floor 4.12', () => {
  expect(reply(nsm.getSmoothingLifetime, bytesOf('00008001'))).toEqual({ remaining: 1.5 });
  const profile = reply(nsm.getSmoothingOverride, bytesOf('0008 0000 204e0000 ffffffff dc050000'));
  expect(profile).toEqual({ floorPercent: 50, rampUp: 20, rampDown: null, hysteresis: 1.5 });
});

test('a histogram is read in either numbering of its data types', () => {
  const values = (hex) => reply(nsm.getHistogramData, bytesOf(hex));
  expect(values('04 0200 01000000 02000000')).toMatchObject({ dataType: 'u32', values: [1, 2] });
  expect(values('04 0200 0100 0200')).toMatchObject({ dataType: 'u16', values: [1, 2] });
  expect(values('08 0100 80010000')).toMatchObject({ dataType: 's24_8', values: [1.5] });
  expect(values('0c 0100 80010000')).toMatchObject({ dataType: 's24_8', values: [1.5] });
  expect(() => values('20 0100 00')).toThrow('data type 32 is unknown');
});

test('a tagged aggregate leaves out invalid and unknown samples, and takes any width', () => {
  const samples = '0400 00 05 07000000  01 04 09000000  63 01 00  02 83 08';
  expect(decode(nsm.getEthernetCounters.response, bytesOf(samples))).toEqual({
    rxBytes: 7n,
    rxUnicast: 8n,
  });
});

test("a root of trust's samples are sorted into its slots", () => {
  const samples = '0600 05 01 02  06 01 00  0b 01 01  06 01 01  07 03 7631  02 01 01';
  expect(decode(nsm.getRotState.response, bytesOf(samples))).toEqual({
    slotCount: 2,
    activeSlot: 1,
    slots: [
      { id: 0, state: 'activated' },
      { id: 1, version: 'v1' },
    ],
  });
});

test('a form is found by its name or its code', () => {
  expect(formFor(nsm.getPcieGroup, { group: 'errors' })).toBe(nsm.getPcieGroup.of.errors);
  expect(formFor(nsm.getPcieGroup, { group: 2 })).toBe(nsm.getPcieGroup.of.errors);
  expect(formFor(nsm.getPcieGroup, { group: 99 })).toBe(nsm.getPcieGroup);
});

test('a version-2 request has a 16-bit size', () => {
  const request = encodeRequest(nsm.provideToken, { token: Buffer.alloc(300, 7) });
  expect(request.subarray(0, 12)).toEqual(bytesOf('10de 80 8a 04 55 00 2c01 0000 07'));
});
