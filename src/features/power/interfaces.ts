import { dbusInterface, enumeration, enumerations } from '../../dbus/schema';

/** What D-Bus shows for a limit that is not set, or not known. */
export const unset = 0xffffffff;

const capProperties = {
  PowerCap: ['u', unset],
  PowerCapEnable: ['b', true],
  MinPowerCapValue: 'u',
  MaxPowerCapValue: 'u',
  MinSoftPowerCapValue: 'u',
  CorrectionTime: 't',
  SamplingPeriod: ['t', 1_000_000],
  ExceptionAction: enumeration('~Control.Power.Cap.ExceptionActions', 'NoAction'),
} as const;

export const powerCap = dbusInterface('~Control.Power.Cap', capProperties);

/** Upstream has the default here, and NVIDIA has it in `clearCap`. */
export const upstreamCap = dbusInterface('~Control.Power.Cap', {
  ...capProperties,
  DefaultPowerCap: 'u',
});

export const clearCap = dbusInterface(
  'com.nvidia.Common.ClearPowerCap',
  { DefaultPowerCap: 'u' },
  { ClearPowerCap: '->i' },
);

export const clearCapAsync = dbusInterface(
  'com.nvidia.Common.ClearPowerCapAsync',
  {},
  { ClearPowerCap: '->o' },
);

export const persistency = dbusInterface('~Control.Power.Persistency', {
  Persistency: 'b',
  PersistentPowerLimit: 'd',
  OneShotPowerLimit: 'd',
});

export const powerMode = dbusInterface('~Control.Power.Mode', {
  PowerMode: enumeration('~Control.Power.Mode.PowerMode', 'OEM'),
  AllowedPowerModes: enumerations('~Control.Power.Mode.PowerMode'),
  SafeMode: 'b',
});
