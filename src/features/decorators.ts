// Interfaces that objects of many kinds carry.
import { dbusInterface, enumeration } from '../dbus/schema';

export const area = dbusInterface('~Inventory.Decorator.Area', {
  PhysicalContext: enumeration('~Inventory.Decorator.Area.PhysicalContextType', 'Unknown'),
});
