import { dbusInterface, enumeration, enumerations } from '../../dbus/schema';

export const buildType = dbusInterface('~Software.BuildType', {
  BuildType: enumeration('~Software.BuildType.FirmwareBuildType', 'Development'),
});

export const extendedVersion = dbusInterface('~Software.ExtendedVersion', {
  ExtendedVersion: ['s', 'NA'],
});

export const firmwareSlot = dbusInterface('~Software.Slot', {
  IsActive: 'b',
  SlotId: 'y',
  Type: enumeration('~Software.Slot.FirmwareType', 'AP'),
});

export const firmwareState = dbusInterface('~Software.State', {
  State: enumeration('~Software.State.FirmwareState', 'Unknown'),
});

export const securityVersion = dbusInterface('~Software.SecurityVersion', { Version: 'q' });

export const signingKeys = dbusInterface('~Security.Signing', {
  RevokedKeys: 'ay',
  SigningKeyIndex: 'y',
  TrustedKeys: 'ay',
});

export const signingType = dbusInterface('~Software.Signing', {
  SigningType: enumeration('~Software.Signing.SigningTypes', 'Debug'),
});

export const versionComparison = dbusInterface('~Software.VersionComparison', {
  FirmwareComparisonNumber: 'u',
});

export const securityConfig = dbusInterface(
  '~Software.SecurityConfig',
  { IrreversibleConfigState: 'b', Nonce: 't' },
  { UpdateIrreversibleConfig: 'b->' },
);

const updateOutcome = {
  ErrorCode: '(qs)',
  UpdateMethod: enumerations('~Software.SecurityCommon.UpdateMethods'),
} as const;

export const signingConfig = dbusInterface('~Security.SigningConfig', updateOutcome, {
  RevokeKeys: 'stay->',
});

export const minSecurityVersionConfig = dbusInterface(
  '~Software.MinSecVersionConfig',
  updateOutcome,
  { UpdateMinSecVersion: 'stq->' },
);
