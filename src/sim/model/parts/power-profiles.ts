import * as table from '../../../nsm/commands';
import type { Value } from '../../../wire';
import { type Part, range, refuse } from '../part';
import { powerRatings } from './limits';

type Profile = Value<typeof table.getSmoothingOverride.response>;

function change(
  profile: Profile,
  request: { parameter: keyof Profile | number; value: number | null },
): void {
  const { parameter, value } = request;
  if (typeof parameter === 'number' || (parameter === 'floorPercent' && (value ?? 0) > 100))
    refuse();
  profile[parameter] = value;
}

export const smoothing: Part = ({ device, on, onWrite }) => {
  const state = { supported: true, enabled: true, immediateRampDown: false };
  const presets = range(4, 1).map((n): Profile => ({
    floorPercent: 12.5 * n,
    rampUp: 20 * n,
    rampDown: 15 * n,
    hysteresis: n,
  }));
  const staged: Profile = { floorPercent: null, rampUp: null, rampDown: null, hysteresis: null };
  let applied = { ...staged };
  let preset = 0;
  const presetOf = (index: number): Profile => presets[index] ?? refuse();
  const inForce = (name: keyof Profile): number | null => applied[name] ?? presetOf(preset)[name];
  const each = <T>(read: (name: keyof Profile) => T): Record<keyof Profile, T> => ({
    floorPercent: read('floorPercent'),
    rampUp: read('rampUp'),
    rampDown: read('rampDown'),
    hysteresis: read('hysteresis'),
  });

  onWrite(table.setSmoothing, ({ enabled }) => (state.enabled = enabled));
  onWrite(table.setImmediateRampDown, ({ enabled }) => (state.immediateRampDown = enabled));
  onWrite(table.stageSmoothingOverride, (request) => change(staged, request));
  onWrite(table.applySmoothingOverride, () => (applied = { ...staged }));
  onWrite(table.updateSmoothingPreset, (request) => change(presetOf(request.preset), request));
  onWrite(
    table.activateSmoothingPreset,
    (request) => (preset = presets.indexOf(presetOf(request.preset))),
  );
  on(table.getSmoothingOverride, staged);
  on(table.getSmoothingPresets, { presets });
  on(table.getSmoothingLifetime, { remaining: 100 - device.eid / 16 });
  on(table.getSmoothingProfile, () => ({
    preset,
    overridden: each((name) => applied[name] !== null),
    ...each(inForce),
  }));
  const features = (): Value<typeof table.getSmoothingFeatures.response> => {
    const tmp = powerRatings.device.rated;
    const tmpFloor = (tmp * (inForce('floorPercent') ?? 0)) / 100;
    return { state, tmp, tmpFloor, minFloorPercent: 6.25, maxFloorPercent: 87.5 };
  };
  on(table.getSmoothingFeatures, features);

  on(table.getSmoothingFeaturesV2, features);
  on(table.getSmoothingOverrideV2, staged);
  on(table.getSmoothingProfileV2, () => {
    const overridden = Object.values(applied).flatMap((value, bit) =>
      value === null ? [] : [bit],
    );
    return { preset, overridden, ...each(inForce) };
  });
  on(table.getSmoothingPresetsV2, () =>
    Object.fromEntries(
      presets.flatMap((profile, id) =>
        Object.entries(profile).map(([name, value]) => [`${name}${id}`, value]),
      ),
    ),
  );
};

const supported = range(18);
const pageSize = 5;
/** The first two profiles exclude each other. */
const conflictsOf = (id: number): number[] => (id < 2 ? [1 - id] : []);

export const workloads: Part = ({ on, onWrite }) => {
  let requested: number[] = [];
  on(table.getWorkloadProfiles, ({ page }) => {
    const ids = supported.slice(page * pageSize);
    if (ids.length === 0) refuse();
    return {
      nextPage: ids.length > pageSize ? page + 1 : 0,
      profiles: ids
        .slice(0, pageSize)
        .map((id) => ({ id, priority: 10 + id, conflicts: conflictsOf(id) })),
    };
  });
  on(table.getWorkloadProfileStatus, () => {
    const isBeaten = (id: number): boolean =>
      conflictsOf(id).some((other) => other < id && requested.includes(other));
    return {
      supported,
      requested,
      enforced: requested.filter((id) => supported.includes(id) && !isBeaten(id)),
    };
  });
  onWrite(
    table.enableWorkloadProfiles,
    ({ profiles }) => (requested = [...new Set([...requested, ...profiles])]),
  );
  onWrite(
    table.disableWorkloadProfiles,
    ({ profiles }) => (requested = requested.filter((id) => !profiles.includes(id))),
  );
};
