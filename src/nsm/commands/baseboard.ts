// What a baseboard's FPGA reports and controls, in message types 3, 4 and 5.
import { bool, bytes, codesOf, enumeration, flags, mask, u8 } from '../../wire';
import { commandsOfType, selectedBy } from '../command';

/**
 * PCIe bits: 0 to 7 GPUs, 8 to 15 retimers, 16 and 17 switches, 22 the NIC. NVHS: 0 to 7 GPUs,
 * 8 to 11 switches. InfiniBand: 0 and 1 switches, 2 the NIC.
 */
export const getClockOutputs = commandsOfType(3)(0x61, 'GetClockOutputEnableState', {
  request: { buffer: enumeration(u8, { pcie: 0x80, nvhs: 0x81, ibLink: 0x82 }) },
  response: { enabled: mask(4) },
});

/** The code that sets each write protection, and the bit of `protectedBits` that reports it. */
export const writeProtectionTargets = {
  retimers: [128, 0],
  baseboardFru: [129, 1],
  pexSwitch: [130, 2],
  nvSwitches: [131, 3],
  nvSwitch1: [133, 24],
  nvSwitch2: [134, 25],
  gpus1To4: [160, 7],
  gpus5To8: [161, 8],
  gpu1: [162, 28],
  gpu2: [163, 29],
  gpu3: [164, 30],
  gpu4: [165, 31],
  gpu5: [166, 32],
  gpu6: [167, 33],
  gpu7: [168, 34],
  gpu8: [169, 35],
  hmc: [176, 36],
  retimer1: [192, 16],
  retimer2: [193, 17],
  retimer3: [194, 18],
  retimer4: [195, 19],
  retimer5: [196, 20],
  retimer6: [197, 21],
  retimer7: [198, 22],
  retimer8: [199, 23],
  cpu1: [224, 37],
  cpu2: [225, 38],
  cpu3: [226, 39],
  cpu4: [227, 40],
  cx7Fru: [232, 1],
  hmcFru: [233, 1],
} as const;

export const setWriteProtection = commandsOfType(4)(0x65, 'EnableDisableWriteProtected', {
  request: { target: enumeration(u8, codesOf(writeProtectionTargets)), protect: bool },
});

const command = commandsOfType(5);

const gpu = { gpu0: 0, gpu1: 1, gpu2: 2, gpu3: 3, gpu4: 4, gpu5: 5, gpu6: 6, gpu7: 7, all: 0x0a };

export const setGpuIstMode = command(0x62, 'EnableDisableGpuIstMode', {
  request: { gpu: enumeration(u8, gpu), enabled: bool },
});

/** The GPUs, counted from 0, for which the setting holds. */
const perGpu = { gpus: mask(1) };

const settings = selectedBy('setting', {
  writeProtection: [0x00, { protectedBits: mask(8) }],
  writeProtectionJumper: [0x02, flags(u8, { present: 0 })],
  istMode: [0x04, perGpu],
  powerSupply: [0x05, perGpu],
  gpuPresence: [0x0c, perGpu],
  gpuPower: [0x0d, perGpu],
});

export const getFpgaSettings = command(0x64, 'GetFpgaDiagnosticsSettings', {
  request: { setting: settings.selector },
  response: { data: bytes() },
  variants: settings.variants,
});
