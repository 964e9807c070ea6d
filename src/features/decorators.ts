// Interfaces that objects of many kinds carry.
import { dbusInterface, enumeration } from '../dbus/schema';

export const accelerator = dbusInterface('~Inventory.Item.Accelerator', {
  Type: enumeration('~Inventory.Item.Accelerator.AcceleratorType', 'GPU'),
});

export const area = dbusInterface('~Inventory.Decorator.Area', {
  PhysicalContext: enumeration('~Inventory.Decorator.Area.PhysicalContextType', 'Unknown'),
});

export const noBuildDate = '0000-00-00T00:00:00Z';

export const asset = dbusInterface('~Inventory.Decorator.Asset', {
  BuildDate: ['s', noBuildDate],
  Manufacturer: ['s', 'NA'],
  Model: ['s', 'NA'],
  Name: ['s', 'NA'],
  PartNumber: ['s', 'NA'],
  SKU: ['s', 'NA'],
  SerialNumber: ['s', 'NA'],
  SparePartNumber: 's',
  SubModel: 's',
});

export const health = dbusInterface('~State.Decorator.Health', {
  Health: enumeration('~State.Decorator.Health.HealthType', 'OK'),
});

export const item = dbusInterface('~Inventory.Item', {
  Description: 's',
  Present: 'b',
  PrettyName: 's',
});

export const location = dbusInterface('~Inventory.Decorator.Location', {
  LocationType: enumeration('~Inventory.Decorator.Location.LocationTypes', 'Unknown'),
});

export const locationCode = dbusInterface('~Inventory.Decorator.LocationCode', {
  LocationCode: 's',
});

export const operationalStatus = dbusInterface('~State.Decorator.OperationalStatus', {
  Functional: 'b',
  State: enumeration('~State.Decorator.OperationalStatus.StateType', 'None'),
});

export const powerLimit = dbusInterface('~Inventory.Decorator.PowerLimit', {
  MaxPowerWatts: 'z',
  MinPowerWatts: 'z',
});

export const powerState = dbusInterface('~State.Chassis', {
  CurrentPowerState: enumeration('~State.Chassis.PowerState', 'Unknown'),
  CurrentPowerStatus: enumeration('~State.Chassis.PowerStatus', 'Undefined'),
  LastStateChangeTime: 't',
  RequestedPowerTransition: enumeration('~State.Chassis.Transition', 'Off'),
});

export const revision = dbusInterface('~Inventory.Decorator.Revision', { Version: 's' });

export const softwareSettings = dbusInterface('~Software.Settings', {
  WriteProtected: 'b',
  WriteProtectedControl: 'b',
});

export const softwareVersion = dbusInterface('~Software.Version', {
  Purpose: enumeration('~Software.Version.VersionPurpose', 'Unknown'),
  SoftwareId: 's',
  Version: 's',
});

export const uuid = dbusInterface('~Common.UUID', { UUID: 's' });
