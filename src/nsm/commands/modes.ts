// Message type 5: settings that a number selects.
import { bytes, enumeration, given, list, u16, u32, u8 } from '../../wire';
import { commandsOfType } from '../command';

const command = commandsOfType(5);

const currentAndPending = {
  currentSize: u16,
  pendingSize: u16,
  current: given(['currentSize'], bytes),
  pending: given(['pendingSize'], bytes),
};

export const setDeviceConfiguration = command(0x10, 'SetDeviceConfigV2', {
  request: { kind: u32, data: bytes() },
  version: 2,
});

export const getDeviceConfiguration = command(0x11, 'GetDeviceConfigV2', {
  request: { kind: u32, query: bytes() },
  response: currentAndPending,
  version: 2,
});

export const setDeviceMode = command(0x80, 'SetDeviceMode', { request: { index: u8, mode: u8 } });

export const getDeviceMode = command(0x81, 'GetDeviceMode', {
  request: { index: u8 },
  response: { mode: u8 },
});

const index = enumeration(
  u32,
  {
    socMaxRampRate: 7,
    socSmoothing: 8,
    socSmoothingPreset: 9,
    socPowerBrake: 10,
    oneShotBasePowerLimit: 11,
    persistentBasePowerLimit: 12,
    oneShotCpuPowerLimitCopy: 13,
    persistentCpuPowerLimitCopy: 14,
    oneShotSwitchPowerLimitCopy: 15,
    persistentSwitchPowerLimitCopy: 16,
  },
  'open',
);

export const setDeviceModeV2 = command(0x82, 'SetDeviceModeV2', {
  request: { index, data: bytes() },
});

export const getDeviceModeV2 = command(0x83, 'GetDeviceModeV2', {
  request: { index },
  response: currentAndPending,
});

export const getSupportedDeviceModes = command(0x84, 'GetSupportedDeviceModes', {
  response: { handle: u16, indices: list(index, u16) },
});
