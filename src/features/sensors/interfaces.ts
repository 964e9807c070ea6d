import { dbusInterface, enumeration, enumerations } from '../../dbus/schema';

export const sensorValue = dbusInterface('~Sensor.Value', {
  Value: ['d', NaN],
  Unit: enumeration('~Sensor.Value.Unit', 'DegreesC'),
  MaxValue: ['d', Infinity],
  MinValue: ['d', -Infinity],
  MaxAllowableValue: ['d', Infinity],
  MinAllowableValue: ['d', -Infinity],
});

export const availability = dbusInterface('~State.Decorator.Availability', { Available: 'b' });

export const peakValue = dbusInterface('~Sensor.PeakValue', {
  PeakValue: ['d', NaN],
  Timestamp: 't',
});

export const epochTime = dbusInterface('~Time.EpochTime', { Elapsed: 't' });

export const description = dbusInterface('~Sensor.Description', { Description: 's' });

export const sensorType = dbusInterface('~Sensor.Type', {
  Implementation: enumeration('~Sensor.Type.ImplementationType', 'Physical'),
});

export const readingBasis = dbusInterface('~Sensor.ReadingBasis', {
  ReadingBasis: enumeration('~Sensor.ReadingBasis.ReadingBasisType', 'Zero'),
});

export const purpose = dbusInterface('~Sensor.Purpose', {
  Purpose: enumerations('~Sensor.Purpose.SensorPurpose'),
});
