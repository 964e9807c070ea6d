// Which settings the host may change for itself, in band or over PCIe's DOE mailbox.
import { listOf, oneOf } from '../../daemon/config/keys';
import { controlEach } from '../../daemon/controls';
import type { DeviceScope, Pace } from '../../daemon/device-scope';
import { dbusInterface, enumeration } from '../../dbus/schema';
import {
  getReconfigurationPermissions as getPermissions,
  setReconfigurationPermission as setPermission,
} from '../../nsm/commands/configuration';
import { part } from './part';

const settings = dbusInterface('com.nvidia.InbandReconfigSettings', {
  Type: enumeration('com.nvidia.InbandReconfigSettings.FeatureType', 'InSystemTest'),
  AllowOneShotConfig: 'b',
  AllowPersistentConfig: 'b',
  AllowFLRPersistentConfig: 'b',
});

const knobs = {
  InSystemTest: 'inSystemTest',
  FusingMode: 'fusingMode',
  CCMode: 'confidentialCompute',
  BAR0Firewall: 'bar0Firewall',
  CCDevMode: 'confidentialComputeDevMode',
  TGPCurrentLimit: 'tgpCurrentLimit',
  TGPRatedLimit: 'tgpRatedLimit',
  TGPMaxLimit: 'tgpMaxLimit',
  TGPMinLimit: 'tgpMinLimit',
  ClockLimit: 'clockLimit',
  NVLinkDisable: 'nvlinkDisable',
  ECCEnable: 'eccEnable',
  PCIeVFConfiguration: 'pcieVfConfiguration',
  RowRemappingAllowed: 'rowRemappingAllowed',
  RowRemappingFeature: 'rowRemappingFeature',
  HBMFrequencyChange: 'hbmFrequencyChange',
  HULKLicenseUpdate: 'hulkLicenseUpdate',
  ForceTestCoupling: 'forceTestCoupling',
  BAR0TypeConfig: 'bar0TypeConfig',
  EDPpScalingFactor: 'edppScalingFactor',
  PowerSmoothingPrivilegeLevel1: 'powerSmoothingLevel1',
  PowerSmoothingPrivilegeLevel2: 'powerSmoothingLevel2',
  EGMMode: 'egmMode',
} as const;

type Name = keyof typeof knobs;

/** Each property's lifetime, and its flag for each requester. */
const meanings = {
  AllowOneShotConfig: { lifetime: 'oneShot', host: 'hostOneShot', doe: 'doeOneShot' },
  AllowPersistentConfig: { lifetime: 'persistent', host: 'hostPersistent', doe: 'doePersistent' },
  AllowFLRPersistentConfig: { lifetime: 'flr', host: 'hostFlr', doe: 'doeFlr' },
} as const;
const properties = Object.keys(meanings) as (keyof typeof meanings)[];
const requesters = ['host', 'doe'] as const;

function publishKnob(scope: DeviceScope, path: string, pace: Pace, Type: Name): void {
  const knob = knobs[Type];
  const rows = {
    host: scope.publish(`${path}/InbandReconfigPermissions/${Type}`, settings, { Type }),
    doe: scope.publish(`${path}/DOEReconfigPermissions/${Type}`, settings, { Type }),
  };
  const reading = scope.poll(getPermissions, { knob }, pace, (flags) => {
    for (const who of requesters) {
      for (const property of properties) rows[who].set(property, flags[meanings[property][who]]);
    }
  });
  for (const who of requesters) {
    controlEach(scope, rows[who], properties, async (allowed, property) => {
      // One request sets both requesters, and the other's flag may have changed since the last poll.
      const { lifetime, host, doe } = meanings[property];
      const flags = await scope.call(getPermissions, { knob });
      const allow = { host: flags[host], doe: flags[doe], [who]: allowed };
      await scope.call(setPermission, { knob, lifetime, allow });
      await reading.refresh();
    });
  }
}

export const permissions = part(
  'ReconfigPermissions',
  { Features: listOf(oneOf(Object.keys(knobs) as Name[])) },
  (scope, path, pace, { Features }) => {
    for (const name of new Set(Features)) publishKnob(scope, path, pace, name);
  },
);
