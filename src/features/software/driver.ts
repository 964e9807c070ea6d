import { objectName, type Parsed } from '../../daemon/config/keys';
import type { DeviceScope, Pace } from '../../daemon/device-scope';
import { feature } from '../../daemon/feature';
import { getDriverInfo } from '../../nsm/commands/inventory';
import { asset, operationalStatus, softwareVersion } from '../decorators';
import { softwareRoot } from '../inventory';
import { associations, manufacturer, priority } from '../keys';

const keys = { Name: objectName, Associations: associations, ...manufacturer };

function publishDriver(scope: DeviceScope, config: Parsed<typeof keys>, pace: Pace): void {
  const path = `/xyz/openbmc_project/inventory_software/${config.Name}`;
  const version = scope.publish(path, softwareVersion);
  const status = scope.publish(path, operationalStatus);
  scope.publish(path, asset, { Manufacturer: config.Manufacturer });
  scope.associate(path, config.Associations);

  // Upstream bmcweb looks only here. The prefix keeps the id apart from those of other services.
  const upstreamPath = `${softwareRoot}/NSM_${config.Name}`;
  const upstream = scope.publish(upstreamPath, softwareVersion, { Purpose: 'Other' });
  for (const [forward, , hardware] of config.Associations) {
    if (forward === 'inventory') scope.associate(upstreamPath, [['running', 'ran_on', hardware]]);
  }

  scope.poll(
    getDriverInfo,
    {},
    pace,
    (driver) => {
      for (const row of [version, upstream]) row.set('Version', driver.version);
      status.set('Functional', driver.state === 'loaded');
    },
    () => status.set('Functional', false),
  );
}

/** A GPU announces a new driver with a rediscovery event, so one reading is enough. */
export const gpuDriver = feature({
  types: ['NSM_GPU_SWInventory'],
  keys,
  build: (config, scope) => publishDriver(scope, config, 'static'),
});

export const adapterDriver = feature({
  types: ['NSM_NVLinkManagementSWInventory'],
  keys: { ...keys, Priority: priority },
  build: (config, scope) => publishDriver(scope, config, config.Priority),
});
