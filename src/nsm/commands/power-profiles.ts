// Message type 3: power smoothing and workload power profiles.
import { bool, enumeration, flags, given, list, mask, orUnset, padded } from '../../wire';
import { type Members, reserved, scaled, struct, u16, u32, u8 } from '../../wire';
import { tagged } from '../aggregate';
import { commandsOfType } from '../command';
import { wattsOrUnset } from '../units';

const command = commandsOfType(3);

/** An unsigned 4.12 fraction. */
const perPercent = 2 ** 12 / 100;
const floorPercent = orUnset(scaled(u16, perPercent, '%'), 2);
const rate = orUnset(scaled(u32, 1000, 'W/s'), 4);
const ramps = { rampUp: rate, rampDown: rate, hysteresis: orUnset(scaled(u32, 1000, 's'), 4) };
const profile = struct({ floorPercent, gap: reserved(2), ...ramps });

const parameters = { floorPercent: 0, rampUp: 1, rampDown: 2, hysteresis: 3 };
const parameter = enumeration(u8, parameters);
const settable = { ...ramps, floorPercent: orUnset(scaled(u32, perPercent, '%'), 4) };
/** In the unit of its parameter. */
const value = given<number | null>(['parameter'], (name: keyof typeof parameters | number) =>
  typeof name === 'number' ? orUnset(u32, 4) : settable[name],
);

export const getSmoothingOverride = command(0x71, 'GetPowerSmoothingOverride', {
  response: profile,
});

export const stageSmoothingOverride = command(0x72, 'StagePowerSmoothingOverride', {
  request: { parameter, gap: reserved(3), value },
});

export const applySmoothingOverride = command(0x73, 'ApplyPowerSmoothingOverride');

export const setImmediateRampDown = command(0x74, 'SetImmediateRampDown', {
  request: { enabled: bool },
});

export const setSmoothing = command(0x75, 'SetPowerSmoothing', { request: { enabled: bool } });

const state = flags(u32, { supported: 0, enabled: 1, immediateRampDown: 2 });

export const getSmoothingFeatures = command(0x76, 'GetPowerSmoothingFeatures', {
  response: {
    state,
    tmp: wattsOrUnset,
    tmpFloor: wattsOrUnset,
    maxFloorPercent: floorPercent,
    minFloorPercent: floorPercent,
  },
});

export const getSmoothingLifetime = command(0x77, 'GetPowerSmoothingLifetime', {
  response: { remaining: scaled(u32, 2 ** 24, '%') },
});

export const getSmoothingPresets = command(0x78, 'GetPowerSmoothingPresets', {
  response: { presets: list(profile, padded(u8, 3)) },
});

export const updateSmoothingPreset = command(0x79, 'UpdatePowerSmoothingPreset', {
  request: { preset: u8, parameter, gap: reserved(2), value },
});

export const getSmoothingProfile = command(0x7a, 'GetPowerSmoothingProfile', {
  response: { preset: u8, overridden: flags(u8, parameters), floorPercent, ...ramps },
});

export const activateSmoothingPreset = command(0x7b, 'ActivatePowerSmoothingPreset', {
  request: { preset: u8 },
});

const profileSettings = {
  floorPercent,
  ...ramps,
  secondaryFloor: wattsOrUnset,
  activationWindowMultiplier: u8,
  targetWindow: u8,
  activationOffset: wattsOrUnset,
};

/** A profile's settings have consecutive tags, `step` apart. */
const taggedProfile = (first: number, step = 1, suffix = ''): Members =>
  Object.fromEntries(
    Object.entries(profileSettings).map(([name, field], index) => [
      name + suffix,
      [first + step * index, field],
    ]),
  );

export const getSmoothingFeaturesV2 = command(0xa7, 'GetPowerSmoothingFeaturesV2', {
  response: tagged({
    state: [0, state],
    tmp: [1, wattsOrUnset],
    tmpFloor: [2, wattsOrUnset],
    maxFloorPercent: [3, floorPercent],
    minFloorPercent: [4, floorPercent],
    floorWindowMultiplier: [5, u32],
    minActivationOffset: [6, wattsOrUnset],
    minActivationPoint: [7, u32],
  }),
});

export const getSmoothingProfileV2 = command(0xa8, 'GetPowerSmoothingProfileV2', {
  response: tagged({ preset: [0, u8], overridden: [1, mask(2)], ...taggedProfile(2) }),
});

/** The low three bits of a tag are the preset. */
export const getSmoothingPresetsV2 = command(0xa9, 'GetPowerSmoothingPresetsV2', {
  response: tagged(
    Object.fromEntries(
      [0, 1, 2, 3, 4, 5, 6, 7].flatMap((id) => Object.entries(taggedProfile(id, 8, `${id}`))),
    ),
  ),
});

export const getSmoothingOverrideV2 = command(0xaa, 'GetPowerSmoothingOverrideV2', {
  response: tagged(taggedProfile(0)),
});

const profiles = mask(32);

export const getWorkloadProfiles = command(0xa3, 'GetWorkloadProfiles', {
  request: { page: u16 },
  response: {
    nextPage: u16,
    profiles: list(struct({ id: u16, priority: u16, conflicts: profiles }), padded(u8, 1)),
  },
  nextPage: ({ nextPage }) => (nextPage === 0 ? undefined : { page: nextPage }),
});

export const getWorkloadProfileStatus = command(0xa4, 'GetWorkloadProfileStatus', {
  response: { supported: profiles, requested: profiles, enforced: profiles },
});

export const enableWorkloadProfiles = command(0xa5, 'EnableWorkloadProfiles', {
  request: { profiles },
});

export const disableWorkloadProfiles = command(0xa6, 'DisableWorkloadProfiles', {
  request: { profiles },
});
