import type { DeviceScope, Pace } from '../../daemon/device-scope';
import { dbusInterface, type Properties } from '../../dbus/schema';
import { getPortCounters } from '../../nsm/commands/port-counters';

type Counters = ReturnType<typeof getPortCounters.response.read>;

const counts = {
  RXPkts: 'rxPackets',
  RXMulticastPkts: 'rxMulticastPackets',
  RXUnicastPkts: 'rxUnicastPackets',
  MalformedPkts: 'malformedPackets',
  VL15DroppedPkts: 'vl15Dropped',
  RXErrors: 'rxErrors',
  TXPkts: 'txPackets',
  VL15TXPkts: 'txVl15Packets',
  VL15TXData: 'txVl15Data',
  TXUnicastPkts: 'txUnicastPackets',
  TXMulticastPkts: 'txMulticastPackets',
  TXBroadcastPkts: 'txBroadcastPackets',
  TXDiscardPkts: 'txDiscards',
  MTUDiscard: 'neighborMtuDiscards',
  IBG2RXPkts: 'rxIbg2Packets',
  IBG2TXPkts: 'txIbg2Packets',
  LinkErrorRecoveryCounter: 'linkErrorRecoveries',
  LinkDownCount: 'linkDowns',
  RXRemotePhysicalErrorPkts: 'rxRemotePhysicalErrors',
  RXSwitchRelayErrorPkts: 'rxSwitchRelayErrors',
  QP1DroppedPkts: 'qp1Dropped',
  TXWait: 'txWait',
  EffectiveError: 'effectiveErrors',
} satisfies Record<string, keyof Counters>;

const ibPort = dbusInterface('~Metrics.IBPort', {
  ...Object.fromEntries(Object.keys(counts).map((name) => [name, 't'] as const)),
  BitErrorRate: 'd',
  EffectiveBER: 'd',
  EstimatedEffectiveBER: 'd',
});

const traffic = dbusInterface('~Metrics.PortMetricsOem2', { RXBytes: 'z', TXBytes: 'z' });

/** A 32-bit BMC has only room for the low half of a byte count, which wraps as counters do. */
const sizeBits = traffic.properties[0]?.type.signature === 'u' ? 32 : 64;
const asSize = (count?: bigint): bigint | undefined => count && BigInt.asUintN(sizeBits, count);

/** Bits 3:0 are the whole part, 7:4 the digits after the point, and 15:8 the negative exponent. */
function errorRate(code?: bigint): number | undefined {
  if (code === undefined) return undefined;
  const bits = Number(code & 0xffffn);
  return Number(`${bits & 0xf}.${(bits >> 4) & 0xf}e-${bits >> 8}`);
}

function valuesOf(counters: Counters): Partial<Properties<typeof ibPort>> {
  return {
    ...Object.fromEntries(Object.entries(counts).map(([name, from]) => [name, counters[from]])),
    BitErrorRate: errorRate(counters.symbolBer),
    EffectiveBER: errorRate(counters.effectiveBer),
    EstimatedEffectiveBER: errorRate(counters.estimatedEffectiveBer),
  };
}

/** A counter that the device leaves out stays at 0. */
export function publishCounters(scope: DeviceScope, path: string, port: number, pace: Pace): void {
  const packets = scope.publish(path, ibPort);
  const bytes = scope.publish(path, traffic);
  scope.poll(getPortCounters, { port }, pace, (counters) => {
    packets.update(valuesOf(counters));
    bytes.update({ RXBytes: asSize(counters.rxData), TXBytes: asSize(counters.txData) });
  });
}
