import { objectName, objectPath, type Parsed } from '../../daemon/config/keys';
import { dbusInterface, enumeration, enumerations } from '../../dbus/schema';

/** `InventoryObjPath` is the folder of the object. */
export const place = { Name: objectName, InventoryObjPath: objectPath };

export const pathOf = ({ InventoryObjPath, Name }: Parsed<typeof place>): string =>
  `${InventoryObjPath}/${Name}`;

export const switchItem = dbusInterface('~Inventory.Item.Switch', {
  Type: enumeration('~Inventory.Item.Switch.SwitchType', 'Ethernet'),
  SupportedProtocols: enumerations('~Inventory.Item.Switch.SwitchType'),
  Enabled: 'b',
  CurrentBandwidth: 'd',
  MaxBandwidth: 'd',
  TotalSwitchWidth: 'z',
  DeviceId: 's',
  VendorId: 's',
});
