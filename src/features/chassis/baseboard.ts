// The sub-records through which a baseboard's FPGA reports on a chassis.
import { integer, listOf, objectName, objectPath, optional } from '../../daemon/config/keys';
import { record } from '../../daemon/config/keys';
import { feature } from '../../daemon/feature';
import { getFpgaSettings } from '../../nsm/commands/baseboard';
import { operationalStatus, powerState, softwareSettings } from '../decorators';
import { feed } from '../feed';
import { priority } from '../keys';
import { chassisPath } from './interfaces';

const types = ['NSM_Chassis'];
const { gpuPresence, gpuPower, powerSupply, writeProtectionJumper } = getFpgaSettings.of;

/** The GPU's place on its baseboard. */
const InstanceNumber = optional(integer(0, 7), 0);
const report = record({ InventoryObjPaths: listOf(objectPath), Priority: priority });

function stateOf(present: boolean | undefined, powered: boolean | undefined): string {
  if (present === false) return 'Absent';
  if (present === undefined || powered === undefined) return 'None';
  return powered ? 'Enabled' : 'UnavailableOffline';
}

const gpuStatus = feature({
  types,
  part: 'OperationalStatus',
  keys: { InstanceNumber, OperationalStatus: report },
  build({ InstanceNumber: gpu, OperationalStatus: { InventoryObjPaths, Priority } }, scope) {
    const rows = InventoryObjPaths.map((path) => scope.publish(path, operationalStatus));
    const failed = new Set<object>();
    const show = (): void => {
      const [present, powered] = readings.map(({ latest }) => latest?.gpus.includes(gpu));
      const State = failed.size > 0 ? 'Fault' : stateOf(present, powered);
      for (const row of rows) row.update({ State, Functional: State === 'Enabled' });
    };
    const readings = [gpuPresence, gpuPower].map((command) => {
      const settle = (outcome: object): void => {
        failed[outcome instanceof Error ? 'add' : 'delete'](command);
        show();
      };
      return scope.poll(command, {}, Priority, settle, settle);
    });
  },
});

const gpuPowerState = feature({
  types,
  part: 'PowerState',
  keys: { InstanceNumber, PowerState: report },
  build({ InstanceNumber: gpu, PowerState: { InventoryObjPaths, Priority } }, scope) {
    for (const path of InventoryObjPaths) {
      feed(
        scope,
        scope.publish(path, powerState),
        powerSupply,
        {},
        Priority,
        ({ gpus }) => ({ CurrentPowerState: gpus.includes(gpu) ? 'On' : 'Off' }),
        { CurrentPowerState: 'Unknown' },
      );
    }
  },
});

const jumper = feature({
  types,
  part: 'WriteProtect',
  keys: { Name: objectName, WriteProtect: record({}) },
  build(config, scope) {
    const row = scope.publish(chassisPath(config.Name), softwareSettings);
    feed(scope, row, writeProtectionJumper, {}, 'roundRobin', ({ present }) => ({
      WriteProtected: present,
      WriteProtectedControl: present,
    }));
  },
});

export const baseboardParts = [gpuStatus, gpuPowerState, jumper];
