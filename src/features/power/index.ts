// The power caps of a GPU, of a module, and of all GPUs together.
import { listOf, objectName, objectPath, optional, record } from '../../daemon/config/keys';
import type { ConfigValues } from '../../daemon/config/record';
import { DeviceScope } from '../../daemon/device-scope';
import { selector } from '../../daemon/devices/selector';
import { feature } from '../../daemon/feature';
import type { Scope } from '../../daemon/scope';
import { getPowerLimits } from '../../nsm/commands/limits';
import { area } from '../decorators';
import { feed } from '../feed';
import { inventoryRoot, publishPowerLimit } from '../inventory';
import { associations, enumerator, names, priority, targets } from '../keys';
import { publishCap } from './cap';
import { persistency, powerMode } from './interfaces';
import { Limit } from './limit';

const controlRoot = `${inventoryRoot}/chassis/power/control`;

/** So that an error does not seem to be about the record's own key. */
const foreignUuid = 'the UUID of one of its GPUs';

/** The devices of all the records that `select` picks, whether or not those could be built. */
function gpusOf(
  scope: Scope,
  type: string,
  select: (values: ConfigValues) => boolean,
): DeviceScope[] {
  const uuids = scope.lookUp((records) =>
    records.filter((r) => r.type === type && select(r.values)).map((r) => r.values.UUID),
  );
  const member = record({ [foreignUuid]: selector });
  const all = uuids.map((uuid) => member.parse({ [foreignUuid]: uuid })[foreignUuid]);
  const distinct = new Map(all.map((each) => [each.text, each]));
  return Array.from(distinct.values(), (each) => DeviceScope.of(scope, each));
}

const processorCap = feature({
  types: ['NSM_Processor'],
  part: 'PowerCap',
  keys: {
    InventoryObjPath: objectPath,
    Associations: associations,
    PowerCap: record({ Priority: priority, CompositeNumericSensors: optional(listOf(objectPath)) }),
  },
  build({ InventoryObjPath: path, Associations, PowerCap: { Priority } }, scope) {
    const limits = [new Limit(scope, 'device', Priority)];
    const subjects = [path, ...targets(Associations, 'parent_chassis')];
    publishCap(scope, { kind: 'processor', path, limits, subjects });
    publishPowerLimit(scope, path, 'static');
    feed(
      scope,
      scope.publish(path, persistency),
      getPowerLimits,
      { scope: 'device' },
      Priority,
      ({ persistent, oneShot }) => ({
        Persistency: persistent !== null,
        PersistentPowerLimit: persistent ?? NaN,
        OneShotPowerLimit: oneShot ?? NaN,
      }),
      { PersistentPowerLimit: NaN, OneShotPowerLimit: NaN },
    );
  },
});

const moduleCap = feature({
  types: ['NSM_ModulePowerControl'],
  keys: { Parent_Chassis: objectPath, Priority: priority },
  build({ Parent_Chassis: chassis, Priority }, scope) {
    const gpus = gpusOf(scope, 'NSM_ModulePowerControl', (r) => names(r.Parent_Chassis, chassis));
    const isFirst = ({ slot }: DeviceScope): boolean =>
      (slot.selector.identity?.instance ?? NaN) % scope.settings.gpusPerModule === 0;
    // One GPU speaks for the module.
    if ((gpus.find(isFirst) ?? gpus[0])?.slot !== scope.slot) return;

    const path = controlRoot + chassis.slice(chassis.lastIndexOf('/'));
    const limits = [new Limit(scope, 'module', Priority)];
    publishCap(scope, { kind: 'module', path, limits, gpus, subjects: [chassis] });
    scope.publish(path, area, { PhysicalContext: 'GPUSubsystem' });
    scope.associate(path, [['chassis', 'power_controls', chassis]]);
  },
});

const totalCap = feature({
  types: ['NSM_ControlTotalGPUPower'],
  keys: {
    Name: objectName,
    PhysicalContext: optional(enumerator, 'GPU'),
    Associations: associations,
  },
  build({ Name, PhysicalContext, Associations }, scope) {
    const path = `${controlRoot}/${Name}`;
    const gpus = gpusOf(scope, 'NSM_Processor', ({ PowerCap }) =>
      names((PowerCap as ConfigValues | undefined)?.CompositeNumericSensors, path),
    );
    const limits = gpus.map((gpu) => new Limit(gpu, 'device', 'roundRobin'));
    publishCap(scope, { kind: 'total', path, limits, subjects: targets(Associations, 'chassis') });
    scope.publish(path, powerMode);
    scope.publish(path, area, { PhysicalContext });
    scope.associate(path, Associations);
  },
});

export const powerCaps = [processorCap, moduleCap, totalCap];
