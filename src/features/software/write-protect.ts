// Firmware whose flash a baseboard can protect. Another service publishes most of these objects.
import { byte, ConfigError, integer, objectName, optional, record } from '../../daemon/config/keys';
import { control } from '../../daemon/controls';
import { feature } from '../../daemon/feature';
import { getFpgaSettings, setWriteProtection } from '../../nsm/commands/baseboard';
import { writeProtectionTargets } from '../../nsm/commands/baseboard';
import { getInventory, retimerVersionText } from '../../nsm/commands/inventory';
import { asset, softwareSettings, softwareVersion } from '../decorators';
import { feed } from '../feed';
import { softwareRoot } from '../inventory';
import { associations, converted, manufacturer } from '../keys';

const types = ['NSM_WriteProtect'];

/** CPUs 5 to 8 can be protected, but no bit reports it. */
const unreported = [228, 229, 230, 231].map((code) => [code, NaN] as const);
const targets = [...Object.values(writeProtectionTargets), ...unreported];

const dataIndex = converted(byte, (code) => {
  const target = targets.find(([known]) => known === code);
  if (target) return target;
  throw new ConfigError(`must name a flash that can be protected, and ${code} names none`);
});

export const writeProtect = feature({
  types,
  keys: {
    Name: objectName,
    DataIndex: dataIndex,
    Associations: associations,
    Asset: optional(record(manufacturer)),
  },
  build({ Name, DataIndex: [target, bit], Associations, Asset }, scope) {
    const path = `${softwareRoot}/${Name}`;
    const row = scope.publish(path, softwareSettings);
    if (Associations.length > 0) scope.associate(path, Associations);
    if (Asset) scope.publish(path, asset, Asset);
    const { writeProtection } = getFpgaSettings.of;
    const reading = feed(scope, row, writeProtection, {}, 'roundRobin', ({ protectedBits }) => ({
      WriteProtected: protectedBits.includes(bit),
    }));
    control(scope, row, 'WriteProtected', async (protect) => {
      await scope.call(setWriteProtection, { target, protect });
      await reading.refresh();
    });
  },
});

export const retimerVersion = feature({
  types,
  part: 'Version',
  keys: { Name: objectName, Version: record({ InstanceNumber: optional(integer(0, 7), 0) }) },
  build({ Name, Version }, scope) {
    const row = scope.publish(`${softwareRoot}/${Name}`, softwareVersion, { Purpose: 'Other' });
    const property = `retimer${Version.InstanceNumber}Version` as 'retimer0Version';
    feed(scope, row, getInventory.of[property], {}, 'static', ({ value }) => ({
      Version: retimerVersionText(value),
    }));
  },
});
