import * as table from '../../../nsm/commands';
import type { Command } from '../../../nsm/command';
import { lazily, type Part, range, refuse } from '../part';

const { of: groups } = table.getPcieGroup;
const ltssmL0 = 5;

export const pcie: Part = ({ device: { eid }, chip, on, onWrite }) => {
  /** The clearable groups of each device on the link, with their sources in wire order. */
  const countersOf = lazily((index: number) => ({
    errors: { nonFatal: 1, fatal: 0, unsupportedRequests: 2 + index, correctable: eid },
    recovery: { l0ToRecovery: 3 + index },
    dataLink: {
      receiverErrors: eid,
      naksReceived: 4,
      naksSent: 5 + index,
      badTlps: 2,
      replayRollovers: 1,
      flowControlTimeouts: 0,
      replays: 6,
    },
    aer: { uncorrectableStatus: 0, correctableStatus: 1 },
  }));
  const sourcesOf = (index: number, group: string | number): Record<string, number> =>
    (countersOf(index) as Record<string, Record<string, number>>)[group] ?? {};

  for (const group of ['errors', 'recovery', 'dataLink', 'aer'] as const) {
    on(groups[group] as Command<{ device: number }, object>, ({ device }) =>
      sourcesOf(device, group),
    );
  }
  on(table.getPcieSources, ({ device, group }) => {
    const sources = range(Object.keys(sourcesOf(device, group)).length);
    return { maskSize: 1, available: sources, clearable: sources };
  });
  onWrite(table.clearPcieSource, ({ device, group, source }) => {
    const sources = sourcesOf(device, group);
    sources[Object.keys(sources)[source] ?? refuse()] = 0;
  });

  on(groups.identity, {
    vendorId: 0x10de,
    deviceId: 0x2900,
    subsystemVendorId: 0x10de,
    subsystemId: 0x1000 + eid,
  });
  on(groups.link, {
    generation: 5,
    lanes: 16,
    targetGeneration: 6,
    maxGeneration: 6,
    maxLanes: 16,
  });
  on(groups.ltssm, { state: ltssmL0, invalidFlits: 0 });
  on(groups.laneErrors, { counts: range(16).map((lane) => (eid + lane) % 4) });
  on(groups.traffic, () => ({
    txBytes: (2e6 * chip.read().load) >>> 0,
    rxBytes: (5e6 * chip.read().load) >>> 0,
  }));
};
