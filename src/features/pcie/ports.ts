// The PCIe ports of GPUs, FPGAs and network devices.
import { byte, listOf, objectPath, optional, type Parsed, record } from '../../daemon/config/keys';
import type { DeviceScope } from '../../daemon/device-scope';
import { feature } from '../../daemon/feature';
import { getPcieGroup } from '../../nsm/commands/pcie';
import { health, powerState } from '../decorators';
import { feed } from '../feed';
import { associations, enumerator, priority } from '../keys';
import { feedPcieEcc, pcieEcc } from '../pcie-errors';
import { portItem, portState } from '../ports/interfaces';
import { publishClearCounters } from './clear-counters';
import { laneErrors } from './interfaces';
import { portKeys, publishLink } from './link';

const linkState = { LinkState: optional(enumerator), LinkStatus: optional(enumerator) };

const keys = {
  InventoryObjPath: objectPath,
  DeviceIndex: optional(byte, 0),
  Associations: associations,
  Health: optional(enumerator),
  /** Spelt so in NVIDIA's files. */
  ChasisPowerState: optional(enumerator),
  PortInfo: optional(record({ ...portKeys, Priority: priority })),
  PortState: optional(record(linkState)),
};

function publishPort(scope: DeviceScope, path: string, config: Parsed<typeof keys>): void {
  const { ChasisPowerState: CurrentPowerState, DeviceIndex, PortInfo, PortState } = config;
  scope.publish(path, portItem);
  scope.publish(path, health, { Health: config.Health });
  scope.associate(path, config.Associations);
  if (CurrentPowerState) scope.publish(path, powerState, { CurrentPowerState });
  if (PortInfo) publishLink(scope, path, PortInfo, DeviceIndex, PortInfo.Priority);
  if (PortState) scope.publish(path, portState, PortState);
}

export const gpuPort = feature({
  types: ['NSM_GPU_PCIe_0'],
  keys: { ...keys, ClearableScalarGroup: optional(listOf(byte), []) },
  build(config, scope) {
    const { InventoryObjPath: processor, DeviceIndex: device } = config;
    const path = `${processor}/Ports/PCIe_0`;
    publishPort(scope, path, config);
    // The processor's own record may show the same counters, from the same polls.
    feedPcieEcc(scope, scope.share(processor, pcieEcc), device, 'roundRobin');
    const readings = feedPcieEcc(scope, scope.share(path, pcieEcc), device, 'roundRobin');
    publishClearCounters(scope, path, device, config.ClearableScalarGroup, readings);
    const lanes = scope.publish(path, laneErrors);
    feed(scope, lanes, getPcieGroup.of.laneErrors, { device }, 'roundRobin', ({ counts }) => ({
      RXErrorsPerLane: counts,
    }));
  },
});

export const fpgaPort = feature({
  types: ['NSM_FpgaPort'],
  keys: { ...keys, PCIe: optional(record({ Priority: priority })) },
  build(config, scope) {
    const { InventoryObjPath: path, DeviceIndex, PCIe } = config;
    publishPort(scope, path, config);
    if (PCIe) feedPcieEcc(scope, scope.publish(path, pcieEcc), DeviceIndex, PCIe.Priority);
  },
});

export const networkPort = feature({
  types: ['NSM_PCIePort'],
  keys: { ...keys, ...portKeys, ...linkState },
  build(config, scope) {
    const { InventoryObjPath: path, DeviceIndex, LinkState, LinkStatus } = config;
    publishPort(scope, path, config);
    scope.publish(path, portState, { LinkState, LinkStatus });
    publishLink(scope, path, config, DeviceIndex, 'roundRobin');
    feedPcieEcc(scope, scope.publish(path, pcieEcc), DeviceIndex, 'roundRobin');
  },
});
