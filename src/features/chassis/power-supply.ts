import { objectName } from '../../daemon/config/keys';
import { boardFeature } from '../../daemon/feature';
import { dbusInterface, enumeration } from '../../dbus/schema';
import { inventoryRoot } from '../inventory';
import { associations, enumerator } from '../keys';

const supplyItem = dbusInterface('~Inventory.Item.PowerSupply', {});

const supplyInfo = dbusInterface('com.nvidia.PowerSupply.PowerSupplyInfo', {
  PowerSupplyType: enumeration(
    'com.nvidia.PowerSupply.PowerSupplyInfo.PowerSupplyTypes',
    'DCRegulator',
  ),
});

export const powerSupply = boardFeature({
  types: ['NSM_PowerSupply'],
  keys: { Name: objectName, PowerSupplyType: enumerator, Associations: associations },
  build({ Name, PowerSupplyType, Associations }, scope) {
    const path = `${inventoryRoot}/PowerSubsystem/PowerSupplies/${Name}`;
    scope.publish(path, supplyItem);
    scope.publish(path, supplyInfo, { PowerSupplyType });
    scope.associate(path, Associations);
  },
});
