import {
  ConfigError,
  decimal,
  flag,
  listOf,
  oneOf,
  optional,
  record,
} from '../../daemon/config/keys';
import type { DeviceScope } from '../../daemon/device-scope';
import { dbusInterface, type Interface } from '../../dbus/schema';
import { getThermalParameter } from '../../nsm/commands/environmentals';
import { converted, priority } from '../keys';
import { pollSensor, sensorId } from './source';

type Level = 'Warning' | 'Critical' | 'HardShutdown';
type LevelInterface = Interface<Record<string, 'b' | readonly ['d', number]>>;

const levelInterface = (level: Level): LevelInterface =>
  dbusInterface(`~Sensor.Threshold.${level}`, {
    [`${level}High`]: ['d', NaN],
    [`${level}Low`]: ['d', NaN],
    [`${level}AlarmHigh`]: 'b',
    [`${level}AlarmLow`]: 'b',
  });

const interfaces = {
  Warning: levelInterface('Warning'),
  Critical: levelInterface('Critical'),
  HardShutdown: levelInterface('HardShutdown'),
};

const meanings = {
  UpperCaution: ['Warning', 'High'],
  LowerCaution: ['Warning', 'Low'],
  UpperCritical: ['Critical', 'High'],
  LowerCritical: ['Critical', 'Low'],
  UpperFatal: ['HardShutdown', 'High'],
  LowerFatal: ['HardShutdown', 'Low'],
} as const;

const threshold = converted(
  record({
    Name: oneOf(Object.keys(meanings) as (keyof typeof meanings)[]),
    Dynamic: optional(flag, false),
    Value: optional(decimal),
    Type: optional(oneOf(['NSM_ThermalParameter'])),
    ParameterId: optional(sensorId),
    PeriodicUpdate: optional(flag, false),
    Aggregated: optional(flag, false),
    Priority: priority,
  }),
  (keys) => {
    const needed = keys.Dynamic ? 'ParameterId' : 'Value';
    if (keys[needed] === undefined) throw new ConfigError('is missing', needed);
    return keys;
  },
);

export const thresholds = optional(listOf(threshold), []);

/** Returns the function that sets the alarms for a reading. NaN raises none. */
export function publishThresholds(
  path: string,
  config: ReturnType<typeof thresholds.parse>,
  scope: DeviceScope,
): (value: number) => void {
  let reading = NaN;
  const checks = config.map(({ Name, Dynamic, Value = NaN, ParameterId = 0, ...source }) => {
    const [level, side] = meanings[Name];
    const row = scope.publish(path, interfaces[level]);
    let limit = NaN;
    let raised = false;
    const check = (): void => {
      const beyond = side === 'High' ? reading >= limit : reading <= limit;
      if (beyond !== raised) row.set(`${level}Alarm${side}`, (raised = beyond));
    };
    const setLimit = (value: number): void => {
      row.set(level + side, (limit = value));
      check();
    };
    if (Dynamic) {
      const how = source.PeriodicUpdate
        ? source
        : { Aggregated: false, Priority: 'static' as const };
      pollSensor(scope, getThermalParameter, { ...how, SensorId: ParameterId }, (sample) =>
        setLimit(sample?.celsius ?? NaN),
      );
    } else {
      setLimit(Value);
    }
    return check;
  });
  return (value) => {
    reading = value;
    for (const check of checks) check();
  };
}
