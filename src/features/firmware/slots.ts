import type { DeviceScope } from '../../daemon/device-scope';
import type { Association } from '../../daemon/publisher';
import { getKeyPermissions, getRotState } from '../../nsm/commands/firmware';
import { DecodeError, type Value } from '../../wire';
import { softwareSettings, softwareVersion } from '../decorators';
import { softwareRoot } from '../inventory';
import { keyLists } from './fuses';
import * as schemas from './interfaces';
import type { Component, SlotRecord } from './slot-records';

type Image = Value<typeof getRotState.response>['slots'][number];
type Keys = Value<typeof getKeyPermissions.response>;
type ShowSlot = (image: Image, isActive: boolean, keys: Keys | undefined) => void;

/** NVIDIA's nsmd takes code 3 for DOT, and its nsmtool code 4. */
const signingTypes: Partial<Record<string, string>> = {
  debug: 'Debug',
  production: 'Production',
  external: 'External',
  dot: 'DOT',
  3: 'DOT',
};

const stateName = (state: Image['state']): string =>
  typeof state === 'string' ? state.replace(/^./, (first) => first.toUpperCase()) : 'Unknown';

function publishSlot(scope: DeviceScope, path: string, config: SlotRecord): ShowSlot {
  const slot = scope.publish(path, schemas.firmwareSlot, {
    SlotId: config.Name,
    Type: config.FirmwareType,
  });
  const build = scope.publish(path, schemas.buildType);
  const version = scope.publish(path, schemas.extendedVersion);
  const stamp = scope.publish(path, schemas.versionComparison);
  const state = scope.publish(path, schemas.firmwareState);
  const security = scope.publish(path, schemas.securityVersion);
  const signing = scope.publish(path, schemas.signingType);
  const signingKeys = scope.publish(path, schemas.signingKeys);
  const settings = scope.publish(path, softwareSettings);
  const associate = scope.associate(path, config.Associations);

  return (image, IsActive, keys) => {
    slot.update({ SlotId: image.id, IsActive });
    if (image.buildType !== undefined) {
      build.set('BuildType', image.buildType === 'development' ? 'Development' : 'Release');
    }
    version.set('ExtendedVersion', image.version ?? 'NA');
    stamp.update({ FirmwareComparisonNumber: image.comparisonStamp });
    state.set('State', stateName(image.state));
    security.update({ Version: image.securityVersion });
    signing.update({ SigningType: signingTypes[String(image.signingType)] });
    settings.update({ WriteProtected: image.writeProtected });
    if (keys && IsActive) signingKeys.update(keyLists(keys, 'activeKey', 'activeRevoked'));
    else if (keys) signingKeys.update(keyLists(keys, 'pendingKey', 'pendingRevoked'));
    const role = IsActive ? 'ActiveSlot' : 'InactiveSlot';
    associate(
      config.Associations.map(([forward, backward, other]): Association => [
        forward,
        forward === 'software' ? role : backward,
        other,
      ]),
    );
  };
}

/** A component's slots below its root of trust, and the active one's version for upstream bmcweb. */
export function publishSlots(scope: DeviceScope, rootPath: string, component: Component): void {
  const { id, chassisName, slots } = component;
  const shows = slots.map((slot) => publishSlot(scope, `${rootPath}/Slots/${slot.Name}`, slot));
  // The ids HGX_FW_* belong to the service that updates the firmware.
  const running = scope.publish(`${softwareRoot}/NSM_FW_${chassisName}`, softwareVersion, {
    Purpose: 'Other',
    Version: 'NA',
  });

  const show = (): void => {
    if (state.latest?.slots.length !== slots.length) return;
    const { slots: images, activeSlot } = state.latest;
    images.forEach((image, at) => shows[at]?.(image, image.id === activeSlot, keys.latest));
  };
  const keys = scope.poll(getKeyPermissions, id, 'roundRobin', show);
  const state = scope.poll(getRotState, id, 'roundRobin', ({ slots: images, activeSlot }) => {
    running.set('Version', images.find((image) => image.id === activeSlot)?.version ?? 'NA');
    // Records and slots are paired by their order alone.
    if (images.length !== slots.length) {
      throw new DecodeError(
        `${chassisName} has ${images.length} slots and ${slots.length} records`,
      );
    }
    show();
  });
}
