import type { DeviceScope, Pace, Reading } from '../daemon/device-scope';
import { dbusInterface, enumeration } from '../dbus/schema';
import type { Row } from '../dbus/store';
import { getPcieGroup } from '../nsm/commands/pcie';
import { feed } from './feed';

export const pcieEcc = dbusInterface('~PCIe.PCIeECC', {
  PCIeType: enumeration('~PCIe.PCIeECC.PCIeTypes', 'Unknown'),
  LanesInUse: 'z',
  MaxLanes: 'z',
  ceCount: 'd',
  feCount: 'd',
  nonfeCount: 'd',
  ueCount: 'u',
  UnsupportedRequestCount: 'd',
  L0ToRecoveryCount: 'd',
  ReplayCount: 'd',
  ReplayRolloverCount: 'd',
  NAKSentCount: 'd',
  NAKReceivedCount: 'd',
});

export const generationName = (generation: number): string =>
  generation >= 1 && generation <= 6 ? `Gen${generation}` : 'Unknown';

/** Feeds a row from groups 1 to 4 of the PCIe device with this index. Returns those readings. */
export function feedPcieEcc(
  scope: DeviceScope,
  row: Row<typeof pcieEcc>,
  device: number,
  pace: Pace,
): Reading<unknown>[] {
  const { link, errors, recovery, dataLink } = getPcieGroup.of;
  return [
    feed(scope, row, link, { device }, pace, (r) => ({
      PCIeType: generationName(r.generation),
      LanesInUse: r.lanes ?? 0,
      MaxLanes: r.maxLanes ?? 0,
    })),
    feed(scope, row, errors, { device }, pace, (r) => ({
      ceCount: r.correctable,
      feCount: r.fatal,
      nonfeCount: r.nonFatal,
      UnsupportedRequestCount: r.unsupportedRequests,
    })),
    feed(scope, row, recovery, { device }, pace, (r) => ({ L0ToRecoveryCount: r.l0ToRecovery })),
    feed(scope, row, dataLink, { device }, pace, (r) => ({
      ReplayCount: r.replays,
      ReplayRolloverCount: r.replayRollovers,
      NAKSentCount: r.naksSent,
      NAKReceivedCount: r.naksReceived,
    })),
  ];
}
