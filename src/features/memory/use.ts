import type { DeviceScope, Pace } from '../../daemon/device-scope';
import { getInventory } from '../../nsm/commands/inventory';
import { getMemoryUse } from '../../nsm/commands/processor';
import { memoryMetrics } from './interfaces';

/** How full a GPU's memory is. Its processor and its memory both show that. */
export function publishMemoryUse(scope: DeviceScope, path: string, pace: Pace): void {
  const row = scope.publish(path, memoryMetrics);
  const capacity = scope.poll(getInventory.of.memoryCapacity, {}, 'static', show);
  const use = scope.poll(getMemoryUse, {}, pace, show);

  function show(): void {
    if (!use.latest || !capacity.latest?.value) return;
    const percent = (100 * (use.latest.used + use.latest.reserved)) / capacity.latest.value;
    row.set('CapacityUtilizationPercent', Math.min(percent, 100));
  }
}
