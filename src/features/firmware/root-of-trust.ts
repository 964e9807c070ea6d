import { dirname } from 'node:path';
import { byte, objectName, optional } from '../../daemon/config/keys';
import type { Jobs } from '../../daemon/controls';
import type { DeviceScope } from '../../daemon/device-scope';
import { feature } from '../../daemon/feature';
import { irreversibleConfig } from '../../nsm/commands/firmware';
import { feed } from '../feed';
import { inventoryRoot } from '../inventory';
import { progress, progressJobs } from '../progress';
import { publishKeys, publishSecurityVersion } from './fuses';
import { securityConfig } from './interfaces';
import { componentsOf } from './slot-records';
import { publishSlots } from './slots';

const chassisPath = (name: string): string => `${inventoryRoot}/chassis/${name}`;

/** The lock on the fuses. Opening it gives the nonce that each change must quote. */
function publishLock(scope: DeviceScope, path: string, jobs: Jobs): void {
  const { query, enable, disable } = irreversibleConfig.of;
  const row = scope.publish(path, securityConfig);
  const state = feed(scope, row, query, {}, 'roundRobin', ({ enabled }) => ({
    IrreversibleConfigState: enabled,
  }));
  jobs.serve(row, 'UpdateIrreversibleConfig', ([open]) => async () => {
    if (open) row.set('Nonce', (await scope.call(enable, {})).nonce);
    else await scope.call(disable, {}).then(() => row.set('Nonce', 0));
    await state.refresh();
  });
}

export const rootOfTrust = feature({
  types: ['NSM_Chassis'],
  keys: { Name: objectName, SlotCount: optional(byte, 0xff) },
  build({ Name, SlotCount }, scope) {
    if (!Name.includes('RoT_')) return;
    const jobsAt = (path: string): Jobs =>
      progressJobs(scope, scope.publish(path, progress), 'Aborted');
    const ownPath = chassisPath(Name);
    const ownJobs = jobsAt(ownPath);
    publishLock(scope, ownPath, ownJobs);

    const boards = [ownPath, dirname(scope.holdings.name ?? '')];
    for (const component of scope.lookUp((records) => componentsOf(records, boards, SlotCount))) {
      const path = chassisPath(component.chassisName);
      const jobs = path === ownPath ? ownJobs : jobsAt(path);
      publishSlots(scope, ownPath, component);
      publishKeys(scope, path, component, jobs);
      publishSecurityVersion(scope, path, component, jobs);
    }
  },
});
