// Message type 3: a GPU's load, modes and memory.
import { bool, counters, flags, scaled, u16, u32, u8 } from '../../wire';
import { commandsOfType } from '../command';

const command = commandsOfType(3);

export const getThrottleReasons = command(0x44, 'GetProcessorThrottleReason', {
  response: flags(u32, {
    softwarePowerCap: 0,
    hardwareSlowdown: 1,
    thermalSlowdown: 2,
    powerBrake: 3,
    syncBoost: 4,
    thermallyOptimizedClock: 5,
  }),
});

export const getViolationDurations = command(0x45, 'GetViolationDuration', {
  response: counters(8, [
    'hardware',
    'globalSoftware',
    'power',
    'thermal',
    'counter4',
    'counter5',
    'counter6',
    'counter7',
  ]),
  longRunning: true,
});

export const getAccumulatedUtilization = command(0x46, 'GetAccumGpuUtilTime', {
  response: { contextMilliseconds: u32, smMilliseconds: u32 },
});

export const getUtilization = command(0x47, 'GetCurrentUtilization', {
  response: { gpuPercent: u32, memoryPercent: u32 },
  longRunning: true,
});

export const getMigMode = command(0x4d, 'GetMigModes', {
  response: flags(u8, { enabled: 0 }),
  longRunning: true,
});

export const setMigMode = command(0x4e, 'SetMigModes', {
  request: { enabled: bool },
  longRunning: true,
});

export const getEccMode = command(0x4f, 'GetEccMode', {
  response: flags(u8, { enabled: 0, pending: 1 }),
  longRunning: true,
});

export const setEccMode = command(0x7c, 'SetEccMode', {
  request: { enabled: bool },
  longRunning: true,
});

export const getEccErrorCounts = command(0x7d, 'GetEccErrorCounts', {
  response: {
    status: flags(u16, { thresholdExceeded: 0 }),
    sramCorrected: u32,
    sramUncorrectedSecDed: u32,
    sramUncorrectedParity: u32,
    dramCorrected: u32,
    dramUncorrected: u32,
  },
});

export const getRowRemappingCounts = command(0x7e, 'GetRowRemappingCounts', {
  response: { correctable: u32, uncorrectable: u32 },
});

export const getRowRemappingState = command(0x7f, 'GetRowRemapState', {
  response: flags(u8, { failed: 0, pending: 1 }),
});

/** How many banks have each amount of spare rows. */
export const getRowRemappingAvailability = command(0xac, 'GetRowRemapAvailability', {
  response: { none: u16, low: u16, partial: u16, high: u16, max: u16 },
});

const mebibytes = scaled(u32, 1, 'MiB');

export const getMemoryUse = command(0xad, 'GetMemoryCapacityUtil', {
  response: { reserved: mebibytes, used: mebibytes },
  longRunning: true,
});
