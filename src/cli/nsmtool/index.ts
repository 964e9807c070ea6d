import { addSubcommands, lazy, type Subcommand } from '../program';

/** One line a group. Its module exports `define`, and is loaded only when the group is used. */
const groups = {
  top: lazy("watch nsmd's devices in a live table", () => import('./status/top')),
  doctor: lazy('say why a device or a reading is missing', () => import('./status/doctor')),
  capture: lazy("save nsmd's latest messages as a pcap file", () => import('./status/capture')),
  decode: lazy(
    'print a capture or hex bytes as commands and fields',
    () => import('./status/decode'),
  ),
  'log-level': lazy('show or change how much nsmd logs', () => import('./status/log-level')),
  passthrough: lazy('use devices through the running nsmd', () => import('./passthrough')),
  raw: lazy('send any NSM message', () => import('./raw')),
  discovery: lazy('capabilities, events and histograms', () => import('./nvidia/discovery')),
  telemetry: lazy('ports, PCIe links, sensors and limits', () => import('./nvidia/telemetry')),
  diag: lazy('resets, dumps and debug tokens', () => import('./nvidia/diag')),
  config: lazy('modes, permissions and error injection', () => import('./nvidia/config')),
  firmware: lazy('roots of trust and device ownership', () => import('./nvidia/firmware')),
  pldm: lazy('the same as pldmtool', async () => (await import('../pldm')).pldmtool),
  mctp: lazy('list MCTP endpoints, and send any MCTP message', () => import('./mctp')),
  schema: lazy('show the configuration keys, and check files', () => import('./schema')),
};

export const nsmtool: Subcommand = {
  summary: 'Talks to NVIDIA devices over MCTP, and looks into nsmd',
  define: (program) => addSubcommands(program, groups),
};
