import { expect, it, vi } from 'vitest';
import { Catalogue } from '../../src/daemon/catalogue';
import { entityManager } from '../../src/daemon/config/entity-manager';
import { whenWhole } from '../../src/features/whole';
import { rig } from '../support/rig';

it("waits 10 s for a GPU's record from Entity Manager, and no longer", async () => {
  const { clock, fleet } = rig({ gpus: [0, 1] });
  const catalogue = new Catalogue();
  const values = { UUID: 'STATIC:0:0' };
  catalogue.set('bus', [{ path: '/a', type: 'NSM_Power', origin: entityManager, values }]);
  const done = vi.fn();
  whenWhole({ daemon: { catalogue, clock, fleet }, onClose() {} }, 'NSM_Power', done);
  await clock.advance(9999);
  expect(done).not.toHaveBeenCalled();
  await clock.advance(1);
  expect(done).toHaveBeenCalledOnce();
});
