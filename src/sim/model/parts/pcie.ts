import * as table from '../../../nsm/commands';
import type { Command } from '../../../nsm/command';
import type { Value } from '../../../wire';
import { lazily, type Part, range, refuse } from '../part';

type Forms = typeof table.getPcieGroup.of;
type Groups = { [K in keyof Forms]?: Value<Forms[K]['response']> };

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

  on(table.getPcieSources, ({ device, group }) => {
    const sources = range(Object.keys(sourcesOf(device, group)).length);
    return { maskSize: 1, available: sources, clearable: sources };
  });
  onWrite(table.clearPcieSource, ({ device, group, source }) => {
    const sources = sourcesOf(device, group);
    sources[Object.keys(sources)[source] ?? refuse()] = 0;
  });

  const groupsOf = (index: number): Groups => ({
    ...countersOf(index),
    identity: {
      vendorId: 0x10de,
      deviceId: 0x2900,
      subsystemVendorId: 0x10de,
      subsystemId: 0x1000 + eid,
    },
    link: { generation: 5, lanes: 16, targetGeneration: 6, maxGeneration: 6, maxLanes: 16 },
    ltssm: { state: ltssmL0, invalidFlits: 0 },
    laneErrors: { counts: range(16).map((lane) => (eid + lane) % 4) },
    traffic: { txBytes: (2e6 * chip.read().load) >>> 0, rxBytes: (5e6 * chip.read().load) >>> 0 },
  });
  for (const group of Object.keys(groupsOf(0)) as (keyof Groups)[]) {
    const ofDevice = table.getPcieGroup.of[group] as Command<{ device: number }, object>;
    const ofPort = table.getPciePortGroup.of[group] as Command<{ index: number }, object>;
    on(ofDevice, ({ device }) => groupsOf(device)[group]);
    on(ofPort, ({ index }) => groupsOf(index)[group]);
  }
};

export const pciePorts: Part = ({ on, onWrite }) => {
  const settingsOf = lazily(() => new Map<number, number>());
  const nameOf = ({ port, index }: { port: object; index: number }): string =>
    [Object.values(port), index].join();
  on(table.listPciePorts, { upstreamPorts: [{ kind: 'external', downstreamPorts: 2 }] });
  on(table.getPciePortConfiguration, (request) => ({ values: settingsOf(nameOf(request)) }));
  onWrite(table.setPciePortConfiguration, (request) => {
    for (const [tag, value] of request.settings.values) settingsOf(nameOf(request)).set(tag, value);
  });
};
