import { integer, objectName, objectPath } from '../../daemon/config/keys';
import { feature } from '../../daemon/feature';
import { deviceTypes } from '../../nsm/codes';
import { deviceTypeOf } from '../inventory';
import { priority } from '../keys';
import { publishCounters } from './counters';
import { fecHistogram, publishHistogram } from './histogram';
import { portItem } from './interfaces';
import { publishStatus } from './status';
import { wiringOf } from './topology';

const nvlink = feature({
  types: ['NSM_NVLink'],
  keys: { Name: objectName, ParentObjPath: objectPath, Count: integer(0, 255), Priority: priority },
  build({ Name, ParentObjPath: parent, Count, Priority }, scope) {
    const type = deviceTypeOf(scope);
    const wiring = scope.lookUp((records) => wiringOf(parent, records));
    for (let index = 0; index < Count; index++) {
      const path = `${parent}/Ports/${Name}_${index}`;
      const wired = wiring.find(({ InventoryObjPath }) => InventoryObjPath === path);
      const port = wired?.LogicalPortNumber ?? index + 1;
      scope.publish(path, portItem, { PortNumber: port });
      scope.associate(path, [
        ['parent_device', 'all_states', parent],
        ...(wired?.Associations ?? []),
      ]);
      publishCounters(scope, path, port, Priority);
      if (type === deviceTypes.GPU) publishStatus(scope, path, port, Priority);
      if (type !== deviceTypes.PCIeBridge) publishHistogram(scope, path, fecHistogram, port);
    }
  },
});

export const ports = [nvlink];
