// A chassis may have several records, from different devices, each with its own sub-records.
import { objectName, optional, record, text } from '../../daemon/config/keys';
import { feature } from '../../daemon/feature';
import { deviceTypes } from '../../nsm/codes';
import { asset, item } from '../decorators';
import { decorate, decoratorKeys, publishAsset, publishPowerLimit } from '../inventory';
import { publishUuid, readInventory } from '../inventory';
import { associations, enumerator, manufacturer, priority } from '../keys';
import { pcieClock } from '../pcie/interfaces';
import { chassisItem, chassisPath, deviceAssociation, dimension, mctpUuid } from './interfaces';

const types = ['NSM_Chassis'];
const networkTypes = ['NSM_NVSwitch_Chassis', 'NSM_NVLinkMgmtNic_Chassis'];
const Name = objectName;
const chassisType = optional(record({ ChassisType: enumerator }));

const constants = feature({
  types: [...types, ...networkTypes],
  keys: { Name, Associations: associations, ChassisType: chassisType, ...decoratorKeys },
  build(config, scope) {
    const path = chassisPath(config.Name);
    decorate(scope, path, config);
    if (config.Associations.length > 0) scope.associate(path, config.Associations);
    if (config.ChassisType) {
      scope.publish(path, chassisItem, { Type: config.ChassisType.ChassisType });
    }
  },
});

const prettyName = feature({
  types: [...types, ...networkTypes],
  part: 'PrettyName',
  keys: { Name, PrettyName: record({ Name: text }) },
  build(config, scope) {
    const row = scope.publish(chassisPath(config.Name), item, {
      PrettyName: config.PrettyName.Name,
    });
    scope.followDevice((device) => row.set('Present', device !== undefined));
  },
});

const identity = feature({
  types,
  part: 'Chassis',
  // As text, since a template that Entity Manager left unfilled does no harm here.
  keys: { Name, Chassis: record({}), DeviceType: optional(text) },
  build(config, scope) {
    const path = chassisPath(config.Name);
    publishUuid(scope, path);
    scope.publish(path, mctpUuid, { UUID: scope.slot.selector.text });
    if (Number(config.DeviceType) === deviceTypes.Baseboard) scope.publish(path, pcieClock);
  },
});

const boardAsset = feature({
  types,
  part: 'Asset',
  keys: { Name, Asset: record({ Type: optional(text), ...manufacturer }) },
  build({ Name, Asset: { Type, Manufacturer } }, scope) {
    if (Type === 'NSM_FPGA_Asset') scope.publish(chassisPath(Name), asset, { Manufacturer });
    else publishAsset(scope, chassisPath(Name), 'boardPartNumber', { Manufacturer });
  },
});

const size = feature({
  types,
  part: 'Dimension',
  keys: { Name, Dimension: record({}) },
  build(config, scope) {
    const row = scope.publish(chassisPath(config.Name), dimension);
    readInventory(scope, row, { Depth: 'length', Width: 'width', Height: 'height' });
  },
});

const powerLimit = feature({
  types,
  part: 'PowerLimit',
  keys: { Name, PowerLimit: record({ Priority: priority }) },
  build(config, scope) {
    publishPowerLimit(scope, chassisPath(config.Name), config.PowerLimit.Priority);
  },
});

const networkChassis = feature({
  types: networkTypes,
  keys: { Name, Chassis: chassisType, Asset: optional(record(manufacturer)) },
  build({ Name, Chassis, Asset }, scope) {
    const path = chassisPath(Name);
    publishUuid(scope, path);
    if (Chassis) scope.publish(path, chassisItem, { Type: Chassis.ChassisType });
    if (Asset) publishAsset(scope, path, 'devicePartNumber', Asset);

    // pldmd reads it only as it appears, so it waits for the UUID. Another device is a new build.
    let published = false;
    scope.followDevice((device) => {
      const UUID = device?.endpoint.uuid;
      if (published || UUID === undefined) return;
      scope.share(`${path}/NsmDeviceAssociation`, deviceAssociation, { UUID });
      published = true;
    });
  },
});

export const chassisParts = [
  constants,
  prettyName,
  identity,
  boardAsset,
  size,
  powerLimit,
  networkChassis,
];
