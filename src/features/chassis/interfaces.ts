import { dbusInterface, enumeration } from '../../dbus/schema';
import { inventoryRoot } from '../inventory';

export const chassisPath = (name: string): string => `${inventoryRoot}/chassis/${name}`;

export const chassisItem = dbusInterface('~Inventory.Item.Chassis', {
  Type: enumeration('~Inventory.Item.Chassis.ChassisType', 'Unknown'),
});

export const dimension = dbusInterface('~Inventory.Decorator.Dimension', {
  Depth: 'd',
  Height: 'd',
  Width: 'd',
});

export const mctpUuid = dbusInterface('~MCTP.UUID', { UUID: 's' });

/** How pldmd finds the chassis of an MCTP endpoint. */
export const deviceAssociation = dbusInterface('~Configuration.NsmDeviceAssociation', {
  UUID: 's',
});
