import { objectName, objectPath } from '../../daemon/config/keys';
import type { DeviceScope } from '../../daemon/device-scope';
import { feature } from '../../daemon/feature';
import { publishDumps } from './dumps';
import { publishErrorInjection } from './error-injection';
import { rawCommands } from './raw';
import { spi } from './spi';
import { debugToken } from './tokens';

function diagnose(scope: DeviceScope, path: string): void {
  publishDumps(scope, path);
  publishErrorInjection(scope, path);
}

const ofProcessor = feature({
  types: ['NSM_Processor'],
  keys: { InventoryObjPath: objectPath },
  build: ({ InventoryObjPath }, scope) => diagnose(scope, InventoryObjPath),
});

const ofNetworkDevice = feature({
  types: ['NSM_NVSwitch', 'NSM_NetworkAdapter'],
  keys: { Name: objectName, InventoryObjPath: objectPath },
  build: ({ Name, InventoryObjPath }, scope) => diagnose(scope, `${InventoryObjPath}/${Name}`),
});

export const diagnostics = [ofProcessor, ofNetworkDevice, debugToken, spi, rawCommands];
