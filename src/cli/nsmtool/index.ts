import { addSubcommands, lazy, type Subcommand } from '../program';

/** One line a group. Its module exports `define`, and is loaded only when the group is used. */
const groups = {
  passthrough: lazy('use devices through the running nsmd', () => import('./passthrough')),
  raw: lazy('send any NSM message', () => import('./raw')),
  discovery: lazy('capabilities, events and histograms', () => import('./nvidia/discovery')),
  telemetry: lazy('ports, PCIe links, sensors and limits', () => import('./nvidia/telemetry')),
  diag: lazy('resets, dumps and debug tokens', () => import('./nvidia/diag')),
  config: lazy('modes, permissions and error injection', () => import('./nvidia/config')),
  firmware: lazy('roots of trust and device ownership', () => import('./nvidia/firmware')),
  mctp: lazy('list MCTP endpoints, and send any MCTP message', () => import('./mctp')),
  schema: lazy('show the configuration keys, and check files', () => import('./schema')),
};

export const nsmtool: Subcommand = {
  summary: 'Talks to NVIDIA devices over MCTP, and looks into nsmd',
  define: (program) => addSubcommands(program, groups),
};
