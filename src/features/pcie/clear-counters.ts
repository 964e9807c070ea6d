import { operation } from '../../daemon/controls';
import type { DeviceScope, Reading } from '../../daemon/device-scope';
import { invalidArgument } from '../../dbus/errors';
import { dbusInterface, enumerations, fullName } from '../../dbus/schema';
import { clearPcieSource, getPcieSources } from '../../nsm/commands/pcie';

const prefix = fullName('~PCIe.ClearPCIeCounters.CounterType');

const clearCounters = dbusInterface(
  '~PCIe.ClearPCIeCounters',
  { ClearableCounters: enumerations(prefix) },
  { ClearCounter: 's->o' },
);

const counters = [
  { name: 'NonFatalErrorCount', group: 2, source: 0 },
  { name: 'FatalErrorCount', group: 2, source: 1 },
  { name: 'UnsupportedRequestCount', group: 2, source: 2 },
  { name: 'CorrectableErrorCount', group: 2, source: 3 },
  { name: 'L0ToRecoveryCount', group: 3, source: 0 },
  { name: 'NAKReceivedCount', group: 4, source: 1 },
  { name: 'NAKSentCount', group: 4, source: 2 },
  { name: 'ReplayRolloverCount', group: 4, source: 4 },
  { name: 'ReplayCount', group: 4, source: 6 },
];

/** Lists what can be cleared in `groups`. `readings` are those that show the counters. */
export function publishClearCounters(
  scope: DeviceScope,
  path: string,
  device: number,
  groups: readonly number[],
  readings: readonly Reading<unknown>[],
): void {
  const row = scope.publish(path, clearCounters);
  const clearableIn = new Map<number, readonly number[]>();
  for (const group of groups) {
    scope.poll(getPcieSources, { device, group }, 'static', ({ clearable }) => {
      clearableIn.set(group, clearable);
      const listed = counters.filter((one) => clearableIn.get(one.group)?.includes(one.source));
      row.update({ ClearableCounters: listed.map(({ name }) => name) });
    });
  }

  operation(scope, row, 'ClearCounter', async ([wanted]) => {
    const counter = counters.find(({ name }) => wanted === name || wanted === `${prefix}.${name}`);
    if (!counter) {
      throw invalidArgument(`the counters are ${counters.map(({ name }) => name).join(', ')}`);
    }
    await scope.call(clearPcieSource, { device, group: counter.group, source: counter.source });
    await Promise.all(readings.map((reading) => reading.refresh()));
  });
}
