import { byte, objectName, optional } from '../../daemon/config/keys';
import { feature } from '../../daemon/feature';
import { getPcieGroup } from '../../nsm/commands/pcie';
import { chassisPath } from '../chassis/interfaces';
import { feed } from '../feed';
import { associations, enumerator, priority } from '../keys';
import { generationName } from '../pcie-errors';
import { pcieSlot } from './interfaces';

export const slot = feature({
  types: ['NSM_ChassisPCIeSlot'],
  keys: {
    ChassisName: objectName,
    Name: objectName,
    DeviceIndex: optional(byte, 0),
    SlotType: enumerator,
    Priority: priority,
    Associations: associations,
  },
  build(config, scope) {
    const path = `${chassisPath(config.ChassisName)}/${config.Name}`;
    scope.associate(path, config.Associations);
    feed(
      scope,
      scope.publish(path, pcieSlot, { SlotType: config.SlotType }),
      getPcieGroup.of.link,
      { device: config.DeviceIndex },
      config.Priority,
      ({ generation, lanes }) => ({ Generation: generationName(generation), Lanes: lanes ?? 0 }),
      { Generation: 'Unknown', Lanes: 0 },
    );
  },
});
