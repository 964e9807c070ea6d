// Message type 5: error injection, modes and permissions.
import { bool, bytes, enumeration, flags, mask, u16, u32, u8 } from '../../wire';
import { commandsOfType } from '../command';

const command = commandsOfType(5);

const protection = {
  protect: enumeration(u8, { none: 0, firmwareAndConfiguration: 1, firmware: 2, configuration: 3 }),
};
export const setProtection = command(0x01, 'SetProtectionOptions', { request: protection });
export const getProtection = command(0x02, 'GetProtectionOptions', { response: protection });

export const setErrorInjectionMode = command(0x03, 'SetErrorInjectionModeV1', {
  request: { enabled: bool },
});

export const getErrorInjectionMode = command(0x04, 'GetErrorInjectionModeV1', {
  response: { enabled: bool, options: flags(u32, { persistent: 0 }) },
});

/** The bits of `types`. They stay numbers there, so that writing one back keeps unknown ones. */
export const errorInjectionTypes = {
  memory: 0,
  pcie: 1,
  nvlink: 2,
  thermal: 3,
  device: 4,
  gpioSpoofing: 5,
} as const;

const types = { types: mask(8) };

export const getSupportedErrorInjections = command(0x05, 'GetSupportedErrorInjectionTypesV1', {
  response: types,
});

export const setErrorInjections = command(0x06, 'SetCurrentErrorInjectionTypesV1', {
  request: types,
});

export const getErrorInjections = command(0x07, 'GetCurrentErrorInjectionTypesV1', {
  response: types,
});

const computeMode = enumeration(u8, { off: 0, production: 1, developerTools: 2 });

export const setConfidentialCompute = command(0x08, 'SetConfidentialComputeModeV1', {
  request: { mode: computeMode },
});

export const getConfidentialCompute = command(0x09, 'GetConfidentialComputeModeV1', {
  response: { current: computeMode, pending: computeMode },
});

const injectionType = enumeration(u16, errorInjectionTypes, 'open');
const injection = { type: injectionType, subtype: u16 };
/** For the type `device`, the payload starts with a u16 subtype. */
const payload = { offset: u32, type: injectionType, payload: bytes() };

export const getInjectionPayload = command(0x0a, 'GetErrorInjectionPayload', {
  request: injection,
  response: payload,
  version: 2,
});

export const setInjectionPayload = command(0x0b, 'SetErrorInjectionPayload', {
  request: payload,
  version: 2,
});

export const activateInjection = command(0x0c, 'ActivateErrorInjection', {
  request: injection,
  version: 2,
});

export const reconfigurationKnobs = {
  inSystemTest: 0,
  fusingMode: 1,
  confidentialCompute: 2,
  bar0Firewall: 3,
  confidentialComputeDevMode: 4,
  tgpCurrentLimit: 5,
  tgpRatedLimit: 6,
  tgpMaxLimit: 7,
  tgpMinLimit: 8,
  clockLimit: 9,
  nvlinkDisable: 10,
  eccEnable: 11,
  pcieVfConfiguration: 12,
  rowRemappingAllowed: 13,
  rowRemappingFeature: 14,
  hbmFrequencyChange: 15,
  hulkLicenseUpdate: 16,
  forceTestCoupling: 17,
  bar0TypeConfig: 18,
  edppScalingFactor: 19,
  powerSmoothingLevel1: 20,
  powerSmoothingLevel2: 21,
  egmMode: 22,
  infoRomRecreation: 23,
} as const;

const knob = enumeration(u8, reconfigurationKnobs, 'open');

export const setReconfigurationPermission = command(0x40, 'SetReconfigurationPermissionsV1', {
  request: {
    knob,
    lifetime: enumeration(u8, { oneShot: 0, persistent: 1, flr: 2 }),
    allow: flags(u8, { host: 0, doe: 1 }),
  },
});

export const getReconfigurationPermissions = command(0x41, 'GetReconfigurationPermissionsV1', {
  request: { knob },
  response: flags(u8, {
    hostOneShot: 0,
    hostPersistent: 1,
    hostFlr: 2,
    doeOneShot: 3,
    doePersistent: 4,
    doeFlr: 5,
  }),
});

export const setEgmMode = command(0x42, 'SetEgmMode', { request: { enabled: bool } });

export const getEgmMode = command(0x43, 'GetEgmMode', {
  response: flags(u8, { enabled: 0, pending: 1 }),
});
