// Message type 4: resets, dumps, logs and pre-boot tests.
import { bitfields, bytes, enumeration, type Field, given, reserved } from '../../wire';
import { u16, u24, u32, u64, u8 } from '../../wire';
import { tagged } from '../aggregate';
import { commandsOfType } from '../command';

const command = commandsOfType(4);

export const getResetStatistics = command(0x00, 'GetResetMetrics', {
  response: tagged({
    pfFlrEntries: [0, u16],
    pfFlrExits: [1, u16],
    conventionalEntries: [2, u16],
    conventionalExits: [3, u16],
    fundamentalEntries: [4, u16],
    fundamentalExits: [5, u16],
    irotExits: [6, u16],
    lastReset: [7, enumeration(u8, { pfFlr: 0, conventional: 1, fundamental: 2, irot: 3 })],
  }),
});

const parameter = { gap2: reserved(1), port: u16, index: u8, subId: u32 };

export const getDebugParameters = command(0x04, 'GetDeviceDebugParameters', {
  request: { kind: u8, gap1: reserved(3), ...parameter },
  response: { data: bytes() },
  version: 2,
});

const sizedData = given(['size'], bytes);

export const setDebugParameters = command(0x05, 'SetDeviceDebugParameters', {
  request: { kind: u8, size: u8, gap1: reserved(2), ...parameter, data: sizedData },
  version: 2,
});

export const resetDevice = command(0x06, 'ResetDevice', {
  request: {
    target: enumeration(u8, {
      device: 0,
      network: 1,
      compute: 2,
      computeShutdown: 3,
      phyless: 4,
      optics: 5,
    }),
    trigger: enumeration(u8, { now: 0, perst: 1, linkDisable: 2, driverReady: 3 }),
    gap: reserved(2),
    port: u32,
  },
});

export const getDeviceDiagnostics = command(0x40, 'GetDeviceDiagnostics', {
  request: { segment: u8 },
  response: { nextSegment: u8, data: bytes() },
  nextPage: ({ nextSegment }) =>
    nextSegment === 0 || nextSegment === 0xff ? undefined : { segment: nextSegment },
});

/** A record starts at handle 0, and a next handle of 0 ends it. */
function nextRecord<Q>({ nextHandle }: { nextHandle: number }, request: Q): Q | undefined {
  return nextHandle === 0 ? undefined : { ...request, handle: nextHandle };
}

export const getDebugInfo = command(0x50, 'GetNetworkDeviceDebugInfo', {
  request: {
    kind: enumeration(u8, { device: 0, firmwareRuntime: 1, firmwareSaved: 2, dump: 3 }),
    gap: reserved(1),
    handle: u32,
  },
  response: { nextHandle: u32, data: bytes() },
  nextPage: nextRecord,
});

const result = enumeration(u8, { nothingErased: 0, erased: 1, inProgress: 2 });

export const eraseTrace = command(0x51, 'EraseTrace', { response: { result } });

/** NVIDIA's mock states six bytes more than it sends here. Any other shortfall is an error. */
const logData: Field<Buffer> = {
  ...bytes(),
  read(reader) {
    const arrived = reader.rest().remaining;
    return bytes(reader.remaining === arrived + 6 ? arrived : undefined).read(reader);
  },
};

export const getLogInfo = command(0x52, 'GetNetworkDeviceLogInfo', {
  request: { handle: u32 },
  response: {
    nextHandle: u32,
    /** Unless `synced` is 1, the time counts from boot. */
    status: bitfields(u8, { lostEvents: 4, spare: 3, synced: 1 }),
    gap: reserved(3),
    timeLow: u32,
    timeHigh: u32,
    entryPrefix: u24,
    dwordCount: u8,
    entrySuffix: u64,
    data: logData,
  },
  nextPage: nextRecord,
});

export const resetNetworkDevice = command(0x53, 'ResetNetworkDevice', {
  request: {
    when: enumeration(u8, { afterResponse: 0, allPerstLow: 1, allLinksDown: 2, allHostsAgree: 3 }),
  },
});

export const eraseDebugInfo = command(0x59, 'EraseDebugInfo', {
  request: { kind: enumeration(u8, { savedDump: 0 }), gap: reserved(1) },
  response: { result, gap: reserved(1) },
});

export const setSystemTestConfiguration = command(0x80, 'SetPreBootSystemConfig', {
  request: { kind: u8, duration: u8, data: bytes() },
});

export const setTestConfiguration = command(0x81, 'SetPreBootTestConfig', {
  request: { testId: u8, duration: u8, loops: u16, logLevel: u8, size: u8, data: sizedData },
});
