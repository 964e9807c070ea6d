// Fabrics, with their endpoints and zones. They are described by their records alone.
import { objectName, objectPath } from '../../daemon/config/keys';
import { boardFeature } from '../../daemon/feature';
import { dbusInterface, enumeration } from '../../dbus/schema';
import { uuid } from '../decorators';
import { inventoryRoot } from '../inventory';
import { associations, enumerator } from '../keys';

const fabricItem = dbusInterface('~Inventory.Item.Fabric', {
  Type: enumeration('~Inventory.Item.Fabric.FabricType', 'PCIe'),
});

const endpointItem = dbusInterface('~Inventory.Item.Endpoint', {});

const zoneItem = dbusInterface('~Inventory.Item.Zone', {
  Type: enumeration('~Inventory.Item.Zone.ZoneType', 'Default'),
  RoutingEnabled: ['b', true],
});

export const fabric = boardFeature({
  types: ['NSM_PCIeRetimer_Fabrics'],
  keys: { Name: objectName, FabricType: enumerator, Associations: associations },
  build({ Name, FabricType, Associations }, scope) {
    const path = `${inventoryRoot}/fabrics/${Name}`;
    scope.publish(path, fabricItem, { Type: FabricType });
    scope.publish(path, uuid);
    scope.associate(path, Associations);
  },
});

export const endpoint = boardFeature({
  types: ['NSM_FabricsEndpoint'],
  keys: { Name: objectName, FabricsObjPath: objectPath, Associations: associations },
  build({ Name, FabricsObjPath, Associations }, scope) {
    const path = `${FabricsObjPath}/Endpoints/${Name}`;
    scope.publish(path, endpointItem);
    scope.associate(path, Associations);
  },
});

export const zone = boardFeature({
  types: ['NSM_FabricsZone'],
  keys: { FabricsObjPath: objectPath, ZoneType: enumerator },
  build({ FabricsObjPath, ZoneType }, scope) {
    scope.publish(`${FabricsObjPath}/zones/0`, zoneItem, { Type: ZoneType });
  },
});
