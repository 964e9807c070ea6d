import { entityManager } from '../daemon/config/entity-manager';
import { isAbout } from '../daemon/devices/selector';
import type { Scope } from '../daemon/scope';
import { deviceTypes } from '../nsm/codes';

/** How long a GPU's record is waited for. After that, the GPU is meant to have none. */
const patience = 10_000;

/**
 * For a total over GPUs: calls `done` once no GPU's record of `type` is still to come. Entity
 * Manager publishes board by board, often only after the GPU's own `FruDevice`.
 */
export function whenWhole(scope: Scope, type: string, done: () => void): void {
  const { catalogue, clock, fleet } = scope.daemon;
  if (!catalogue.records.some(({ origin }) => origin === entityManager)) {
    done();
    return;
  }

  function check(): void {
    const records = catalogue.records.filter((record) => record.type === type);
    const gpus = fleet.members.filter(({ identity }) => identity.deviceType === deviceTypes.GPU);
    const isUnasked = [...fleet.devices.values()].some(
      (device) =>
        device.state !== 'offline' &&
        !device.obstacle &&
        !fleet.members.some((member) => member.device === device),
    );
    if (gpus.length === 0 || isUnasked) return;
    if (gpus.every((gpu) => records.some((record) => isAbout(record, gpu)))) finish();
  }
  const timer = clock.timer(finish);
  const undo = [() => timer.cancel(), catalogue.changes.add(check), fleet.changes.add(check)];
  const stop = (): void => undo.forEach((step) => step());
  function finish(): void {
    stop();
    done();
  }
  scope.onClose(stop);
  timer.after(patience);
  check();
}
