// The graphics clock, in MHz.
import { objectPath, optional } from '../../daemon/config/keys';
import { control, operation, writer } from '../../daemon/controls';
import type { DeviceScope, Reading } from '../../daemon/device-scope';
import { feature } from '../../daemon/feature';
import { invalidArgument } from '../../dbus/errors';
import { dbusInterface, enumeration } from '../../dbus/schema';
import type { Row } from '../../dbus/store';
import { getInventory } from '../../nsm/commands/inventory';
import { getClockFrequency, getClockLimit, setClockLimit } from '../../nsm/commands/limits';
import { getUtilization } from '../../nsm/commands/processor';
import { area } from '../decorators';
import { feed } from '../feed';
import { readInventory } from '../inventory';
import { associations, enumerator, priority } from '../keys';
import { part } from './part';
import { Range } from './range';

const config = dbusInterface('~Inventory.Item.Cpu.OperatingConfig', {
  AvailableCoreCount: 'z',
  BaseSpeed: 'u',
  BaseSpeedPrioritySettings: 'a(uau)',
  DefaultBoostClockSpeedMHz: 'u',
  MaxBoostClockSpeedMHz: 'u',
  MaxJunctionTemperature: 'u',
  MaxSpeed: 'u',
  MinSpeed: 'u',
  OperatingSpeed: 'u',
  PowerLimit: 'u',
  RequestedSpeedLimits: '(uu)',
  SpeedConfig: '(bu)',
  SpeedLimit: 'u',
  SpeedLocked: 'b',
  TurboProfile: 'a(uz)',
  Utilization: 'd',
});
const smUtilization = dbusInterface('com.nvidia.SMUtilization', { SMUtilization: 'd' });
const clockMode = dbusInterface('com.nvidia.ClockMode', {
  ClockMode: enumeration('com.nvidia.ClockMode.Mode', 'Static'),
});
const clearAsync = dbusInterface(
  'com.nvidia.Common.ClearClockLimAsync',
  {},
  { ClearClockLimit: '->o' },
);

const graphics = { clock: 'graphics' } as const;

/** Shows the device's range in `row`, and returns the function that sets limits within it. */
function limiter(
  scope: DeviceScope,
  row: Row<typeof config>,
  limits: Reading<unknown>,
): (min: number, max: number) => Promise<void> {
  readInventory(scope, row, { MinSpeed: 'minGraphicsClock', MaxSpeed: 'maxGraphicsClock' });
  const { minGraphicsClock, maxGraphicsClock } = getInventory.of;
  const range = new Range(scope, minGraphicsClock, maxGraphicsClock);
  const write = writer(scope, setClockLimit, limits);
  return (min, max) => {
    range.check(min);
    range.check(max);
    if (min > max) throw invalidArgument(`the minimum, ${min}, is above the maximum, ${max}`);
    return write({ ...graphics, action: 'set', min, max });
  };
}

export const operatingConfig = part('CpuOperatingConfig', {}, (scope, path, pace) => {
  const row = scope.publish(path, config, { Utilization: NaN });
  const sm = scope.publish(path, smUtilization, { SMUtilization: NaN });
  readInventory(scope, row, { BaseSpeed: 'baseClock', DefaultBoostClockSpeedMHz: 'boostClock' });
  feed(scope, row, getClockFrequency, graphics, pace, (r) => ({ OperatingSpeed: r.megahertz }));

  const showUse = (percent: number): void => {
    row.set('Utilization', percent);
    sm.set('SMUtilization', percent);
  };
  scope.poll(
    getUtilization,
    {},
    pace,
    (r) => showUse(r.gpuPercent),
    () => showUse(NaN),
  );

  const limits = feed(scope, row, getClockLimit, graphics, pace, ({ presentMin, presentMax }) => ({
    SpeedLimit: presentMax,
    SpeedLocked: presentMin === presentMax,
    SpeedConfig: [presentMin === presentMax, presentMax] as const,
  }));
  const limit = limiter(scope, row, limits);
  control(scope, row, 'SpeedConfig', ([locked, max]) =>
    limit(locked ? max : row.get('MinSpeed'), max),
  );
});

export const clockLimit = feature({
  types: ['NSM_ControlClockLimit_0'],
  keys: {
    InventoryObjPath: objectPath,
    PhysicalContext: optional(enumerator, 'GPU'),
    ClockMode: optional(enumerator),
    Priority: priority,
    Associations: associations,
  },
  build({ InventoryObjPath, PhysicalContext, ClockMode, Priority, Associations }, scope) {
    const path = `${InventoryObjPath}/Controls/ClockLimit_0`;
    const row = scope.publish(path, config);
    scope.publish(path, clockMode, { ClockMode });
    scope.publish(path, area, { PhysicalContext });
    scope.associate(path, Associations);
    const limits = feed(scope, row, getClockLimit, graphics, Priority, (r) => ({
      RequestedSpeedLimits: [r.requestedMin, r.requestedMax] as const,
    }));
    const limit = limiter(scope, row, limits);

    /** A limit that is left out stays. If none was requested, it is the end of the range. */
    const limitByName = async (settings: [string, number][]): Promise<void> => {
      const { SettingMin, SettingMax, ...others } = Object.fromEntries(settings);
      if (settings.length === 0 || Object.keys(others).length > 0) {
        throw invalidArgument('the keys are SettingMin, SettingMax or both');
      }
      if (SettingMin === undefined || SettingMax === undefined) await limits.refresh();
      const [min, max] = [row.get('MinSpeed'), row.get('MaxSpeed')];
      const kept = row.get('RequestedSpeedLimits').map((n) => (n >= min && n <= max ? n : null));
      await limit(SettingMin ?? kept[0] ?? min, SettingMax ?? kept[1] ?? max);
    };
    control(scope, row, 'RequestedSpeedLimits', ([min, max]) => limit(min, max), {
      'a(su)': limitByName,
    });
    const write = writer(scope, setClockLimit, limits);
    operation(scope, scope.publish(path, clearAsync), 'ClearClockLimit', () =>
      write({ ...graphics, action: 'clear', min: 0, max: 0 }),
    );
  },
});
