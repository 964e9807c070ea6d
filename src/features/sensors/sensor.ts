import {
  ConfigError,
  decimal,
  objectName,
  optional,
  type Parsed,
  text,
} from '../../daemon/config/keys';
import type { DeviceScope } from '../../daemon/device-scope';
import { area } from '../decorators';
import { associations, converted, enumerator } from '../keys';
import { availability, description, readingBasis, sensorType, sensorValue } from './interfaces';
import { publishThresholds, thresholds } from './thresholds';

/** Each kind is a folder under /xyz/openbmc_project/sensors. */
export const units = {
  temperature: 'DegreesC',
  power: 'Watts',
  energy: 'Joules',
  voltage: 'Volts',
  altitude: 'Pascals',
};

export const sensorKeys = {
  Name: objectName,
  Associations: converted(associations, (list) => {
    if (list.some(([forward]) => forward === 'chassis')) return list;
    throw new ConfigError('needs an entry whose Forward is "chassis": Redfish finds sensors by it');
  }),
  PhysicalContext: optional(enumerator),
  Implementation: optional(enumerator),
  ReadingBasis: optional(enumerator),
  Description: optional(text),
  MaxAllowableOperatingValue: optional(decimal),
  ThermalParameters: thresholds,
};

export interface Sensor {
  readonly path: string;
  /** NaN means that there is no current reading. */
  readonly show: (value: number) => void;
}

/** Publishes all that numeric sensors have in common. */
export function publishSensor(
  kind: keyof typeof units,
  config: Parsed<typeof sensorKeys>,
  scope: DeviceScope,
): Sensor {
  const { Name, PhysicalContext, Implementation, ReadingBasis, Description } = config;
  const path = `/xyz/openbmc_project/sensors/${kind}/${Name}`;
  const MaxAllowableValue = config.MaxAllowableOperatingValue;
  const reading = scope.publish(path, sensorValue, { Unit: units[kind], MaxAllowableValue });
  const state = scope.publish(path, availability);
  scope.associate(path, config.Associations);
  if (PhysicalContext) scope.publish(path, area, { PhysicalContext });
  if (Implementation) scope.publish(path, sensorType, { Implementation });
  if (ReadingBasis) scope.publish(path, readingBasis, { ReadingBasis });
  if (Description !== undefined) scope.publish(path, description, { Description });
  const compare = publishThresholds(path, config.ThermalParameters, scope);

  let available = false;
  const show = (value: number): void => {
    reading.set('Value', value);
    if (available === Number.isNaN(value)) state.set('Available', (available = !available));
    compare(value);
  };
  return { path, show };
}
