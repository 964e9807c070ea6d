import { entityManager } from '../daemon/config/entity-manager';
import type { Member } from '../daemon/devices/fleet';
import { isAbout } from '../daemon/devices/selector';
import type { Scope } from '../daemon/scope';
import { deviceTypes } from '../nsm/codes';

/** How long a GPU's record is waited for. After that, the GPU is meant to have none. */
const patience = 10_000;

/**
 * For a total over GPUs: calls `done` once no GPU's record of `type` is still to come. Entity
 * Manager publishes board by board, often only after the GPU's own `FruDevice`, and a file may not load.
 */
export function whenWhole(scope: Scope, type: string, done: () => void): void {
  const { catalogue, clock, fleet } = scope.daemon;
  const isPiecemeal = catalogue.records.some(({ origin }) => origin === entityManager);
  const mayLack = (): boolean => isPiecemeal || catalogue.hasGaps;

  function check(): void {
    const records = catalogue.records.filter((record) => record.type === type);
    const gpus = fleet.members.filter(({ identity }) => identity.deviceType === deviceTypes.GPU);
    const isUnasked = [...fleet.devices.values()].some(
      (device) =>
        device.state !== 'offline' &&
        !device.obstacle &&
        !fleet.members.some((member) => member.device === device),
    );
    const hasRecord = (gpu: Member): boolean => records.some((record) => isAbout(record, gpu));
    const isMet = fleet.members.length > 0 && !isUnasked && gpus.every(hasRecord);
    if (isMet || !mayLack()) finish();
  }
  const timer = clock.timer(finish);
  const undo = [() => timer.cancel(), catalogue.changes.add(check), fleet.changes.add(check)];
  const stop = (): void => undo.forEach((step) => step());
  function finish(): void {
    stop();
    done();
  }
  scope.onClose(stop);
  if (isPiecemeal) timer.after(patience);
  check();
}
