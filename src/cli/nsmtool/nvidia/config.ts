import * as nsm from '../../../nsm/commands';
import { commandsIn } from '../../../nsm/table';
import { tableGroup } from '../table-group';
import { bitsByLabel, label, maskBytes, numbered, nvidia, success } from './style';

const injectionLabels = [
  'DRAM and SRAM errors injection',
  'PCI link error injection',
  'Link error injection',
  'Device thermal error injection',
];

const injections =
  (state: string) =>
  ({ types }: { types: number[] }): object => ({
    ...success,
    ...Object.fromEntries(
      injectionLabels.map((name, bit) => [`${name} ${state}`, types.includes(bit)]),
    ),
  });

const knobLabels = [
  'In system test',
  'Fusing Mode',
  'Confidential compute',
  'BAR0 Firewall',
  'Confidential compute dev-mode',
  'Total GPU Power (TGP) current limit',
  'Total GPU Power (TGP) rated limit',
  'Total GPU Power (TGP) max limit',
  'Total GPU Power (TGP) min limit',
  'Clock limit',
  'NVLink disable',
  'ECC enable',
  'PCIe VF configuration',
  'Row remapping allowed',
  'Row remapping feature',
  'HBM frequency change',
  'HULK license update',
  'Force test coupling',
  'BAR0 type config',
  'EDPp scaling factor',
  'Power Smoothing Privilege Level 1',
  'Power Smoothing Privilege Level 2',
  'Extend GPU Memory Mode',
];

const protectionBits = {
  'GPUs 1-4 SPI Flash': 7,
  'Any NVSW EROT': 3,
  'PEXSW EROT': 2,
  'FRU EEPROM (Baseboard or CX7 or HMC)': 1,
  'Any Retimer': 0,
  'GPU 5-8 SPI Flash': 8,
  ...numbered('Retimer', 16, 8),
  ...numbered('GPU', 28, 4),
  'HMC SPI Flash': 36,
  ...numbered('NVSW', 24, 2),
  ...numbered('GPU', 32, 4, 5),
};

const fpga = nsm.getFpgaSettings.of;

const perGpu = [
  [fpga.istMode, 'GPUs IST Mode Settings'],
  [fpga.powerSupply, 'Power supply status'],
  [fpga.gpuPresence, 'GPUs presence'],
  [fpga.gpuPower, 'GPUs power status'],
] as const;

const knob = '-s, --settingId';

export const define = tableGroup(commandsIn(5), [
  nvidia(nsm.setErrorInjectionMode, { flags: { enabled: '-M, --mode' } }),
  nvidia(nsm.getErrorInjectionMode, {
    print: (r, { value }) => ({
      ...success,
      Mode: value.enabled,
      Persistent: r.options.persistent,
    }),
  }),
  nvidia(nsm.getSupportedErrorInjections, { print: injections('supported') }),
  nvidia(nsm.setErrorInjections, { flags: { types: maskBytes('-d, --data') } }),
  nvidia(nsm.getErrorInjections, { print: injections('enabled') }),
  nvidia(nsm.setConfidentialCompute, { flags: { mode: '-r, --mode' } }),
  nvidia(nsm.getConfidentialCompute, {
    print: (r) => ({ ...success, 'Current Mode': r.current, 'Pending Mode': r.pending }),
  }),
  nvidia(nsm.setReconfigurationPermission, {
    flags: { knob, lifetime: '-c, --configuration', allow: '-V, --value' },
  }),
  nvidia(nsm.getReconfigurationPermissions, {
    flags: { knob },
    print: (r, { asked, request }) => ({
      ...success,
      'PRC Knob': label(knobLabels, asked.knob, String(request.knob)),
      'Oneshot (Host)': r.hostOneShot,
      'Persistent (Host)': r.hostPersistent,
      'FLR_Persistent (Host)': r.hostFlr,
      'Oneshot (DOE)': r.doeOneShot,
      'Persistent (DOE)': r.doePersistent,
      'FLR_Persistent (DOE)': r.doeFlr,
    }),
  }),
  nvidia(nsm.setGpuIstMode, { flags: { gpu: '-d, --deviceIndex', enabled: '-V, --value' } }),
  nvidia(nsm.getFpgaSettings, { flags: { setting: '-d, --dataId' } }),
  nvidia(fpga.writeProtection, {
    print: (r) => ({ ...success, ...bitsByLabel(r.protectedBits, protectionBits) }),
  }),
  nvidia(fpga.writeProtectionJumper, {
    print: (r) => ({ ...success, 'WP Presence': Number(r.present) }),
  }),
  ...perGpu.map(([form, key]) =>
    nvidia(form, { print: (_, { data }) => ({ ...success, [key]: data[0] }) }),
  ),
]);
