import { integer, type Key, listOf, oneOf, text } from '../daemon/config/keys';
import type { Mapping } from '../daemon/devices/mappings';
import { boardFeature, type Feature } from '../daemon/feature';
import { deviceTypes } from '../nsm/codes';

const tables = {
  GPUMapping: deviceTypes.GPU,
  SwitchMapping: deviceTypes.Switch,
  PCIeBridgeMapping: deviceTypes.PCIeBridge,
  BaseboardMapping: deviceTypes.Baseboard,
  ERoTMapping: deviceTypes.EROT,
};

function mapping(type: string, by: Mapping['by'], item: Key<string | number>): Feature {
  return boardFeature({
    types: [type],
    keys: {
      Name: oneOf(Object.keys(tables) as (keyof typeof tables)[]),
      MappingArray: listOf(item),
    },
    build({ Name, MappingArray: values }, scope) {
      scope.onClose(scope.daemon.fleet.addMapping({ deviceType: tables[Name], by, values }));
    },
  });
}

export const instanceMappings = [
  mapping('NSM_GetInstanceIDByDeviceInstanceID', 'instance', integer()),
  mapping('NSM_GetInstanceIDByMctpUUID', 'uuid', text),
  mapping('NSM_GetInstanceIDByDeviceEID', 'eid', integer()),
];
