// Message type 1: the state and the settings of network ports and switches.
import { bitfields, bool, bytes, enumeration, list, mask, reserved } from '../../wire';
import { u16, u32, u64, u8 } from '../../wire';
import { tagged } from '../aggregate';
import { commandsOfType } from '../command';

const command = commandsOfType(1);

const systemGuid = { guid: bytes(8) };
export const setSystemGuid = command(0x03, 'SetSystemGuid', { request: systemGuid });
export const getSystemGuid = command(0x04, 'GetSystemGuid', { response: systemGuid });

const isolation = { mode: enumeration(u8, { communicating: 0, isolated: 1 }) };
export const setIsolationMode = command(0x08, 'SetSwitchIsolationMode', { request: isolation });
export const getIsolationMode = command(0x09, 'GetSwitchIsolationMode', { response: isolation });

const l1Settings = {
  threshold: u32,
  firmwareThrottling: bool,
  prediction: bool,
  activeTime: u16,
  inactiveTime: u16,
  predictionInactiveTime: u16,
};

export const setPowerMode = command(0x0a, 'SetPowerMode', {
  request: { hardwareControl: bool, gap: reserved(1), ...l1Settings },
});

export const getPowerMode = command(0x0b, 'GetPowerMode', {
  response: { hardwareControl: bool, ...l1Settings },
});

export const fabricManagerState = {
  state: enumeration(u8, { offline: 1, standby: 2, configured: 3, timeout: 4, error: 5 }),
  report: enumeration(u8, { notReceived: 1, received: 2, timeout: 3 }),
  /** In seconds since 1970. */
  lastRestartTime: u64,
  secondsSinceRestart: u64,
};

export const getFabricManagerState = command(0x0e, 'GetFabricManagerState', {
  response: fabricManagerState,
});

export const getNetworkAddresses = command(0x11, 'GetNetworkAddresses', {
  request: { port: u16 },
  response: tagged({
    link: [0, enumeration(u8, { ethernet: 0, infiniBand: 1 })],
    mac: [1, bytes(8)],
    permanentMac: [2, bytes(8)],
    nodeGuid: [3, u64],
    portGuid: [4, u64],
  }),
});

export const getLldpPacket = command(0x16, 'GetLldpPacket', {
  request: {
    port: u16,
    gap1: reserved(2),
    direction: enumeration(u8, { tx: 0, rx: 1 }),
    gap2: reserved(3),
  },
  response: { frame: bytes() },
});

export const getPortCount = command(0x41, 'QueryPortsAvailable', { response: { count: u8 } });

export const getPortCharacteristics = command(0x42, 'QueryPortCharacteristics', {
  request: { port: u8 },
  response: {
    status: bitfields(u32, { link: 3, sublink: 5, rxDetect: 2, downReason: 8, other: 14 }),
    lineRateMbps: u32,
    dataRateKbps: u32,
    lanes: bitfields(u32, { width: 4, other: 28 }),
  },
});

export const getPortStatus = command(0x43, 'QueryPortStatus', {
  request: { port: u8 },
  response: {
    state: enumeration(u8, {
      down: 1,
      up: 2,
      reserved: 3,
      sleep: 4,
      downLocked: 5,
      polling: 6,
      training: 7,
      trainingFailed: 8,
      trainingFailedLocked: 9,
      physicallyUp: 10,
    }),
    status: enumeration(u8, { disabled: 1, enabled: 2 }),
  },
});

const disabled = { ports: mask(32) };
export const setPortDisableFuture = command(0x44, 'SetPortDisableFuture', { request: disabled });
export const getPortDisableFuture = command(0x45, 'GetPortDisableFuture', { response: disabled });

const led = enumeration(u8, { off: 1, green: 2, greenBlink: 3, amber: 4, amberBlink: 5, error: 6 });

export const getNvlinkLeds = command(0x60, 'GetNvlinkLedStatus', {
  response: { overall: led, gpus: list(led, 8) },
});
