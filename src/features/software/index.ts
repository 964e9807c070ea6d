import { boardFeature } from '../../daemon/feature';
import { adapterDriver, gpuDriver } from './driver';
import { retimerVersion, writeProtect } from './write-protect';

/** These records are for another service. Knowing the type spares the warning. */
const componentType = boardFeature({
  types: ['NSM_FW_ComponentType'],
  keys: {},
  build: () => undefined,
});

export const software = [gpuDriver, adapterDriver, writeProtect, retimerVersion, componentType];
