import { addSubcommands, lazy, type Subcommand } from '../program';

const groups = {
  raw: lazy('send any PLDM message', () => import('./raw')),
  base: lazy('types, versions, commands and the terminus id', () => import('./openbmc/base')),
  bios: lazy('the clock, and BIOS attributes', () => import('./openbmc/bios')),
  platform: lazy('PDRs, sensors and effecters', () => import('./openbmc/platform')),
  fru: lazy('FRU records', () => import('./openbmc/fru')),
  'oem-ibm': lazy("IBM's alerts and file table", () => import('./openbmc/ibm')),
};

export const pldmtool: Subcommand = {
  summary: 'Talks to PLDM devices over MCTP',
  define: (program) => addSubcommands(program, groups),
};
