import { networkAdapter, networkReset, nvSwitch } from './devices';
import { endpoint, fabric, zone } from './fabric';
import { fabricManager } from './fabric-manager';
import { isolation } from './isolation';
import { powerMode } from './power-mode';

export const switches = [
  nvSwitch,
  isolation,
  powerMode,
  fabricManager,
  networkAdapter,
  networkReset,
  fabric,
  endpoint,
  zone,
];
