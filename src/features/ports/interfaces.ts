import { dbusInterface, enumeration } from '../../dbus/schema';

export const portItem = dbusInterface('~Inventory.Item.Port', { PortNumber: 'z' });

export const portInfo = dbusInterface('~Inventory.Decorator.PortInfo', {
  CurrentSpeed: 'd',
  MaxSpeed: 'd',
  Protocol: enumeration('~Inventory.Decorator.PortInfo.PortProtocol', 'NVLink'),
  Type: enumeration('~Inventory.Decorator.PortInfo.PortType', 'BidirectionalPort'),
});

export const portState = dbusInterface('~Inventory.Decorator.PortState', {
  LinkState: enumeration('~Inventory.Decorator.PortState.LinkStates', 'Enabled'),
  LinkStatus: enumeration('~Inventory.Decorator.PortState.LinkStatusType', 'LinkUp'),
});

export const portWidth = dbusInterface('~Inventory.Decorator.PortWidth', {
  ActiveWidth: 'z',
  Width: 'z',
});
