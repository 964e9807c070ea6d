// Power smoothing: a floor under a GPU's power, and limits on how fast it may change.
import { checkRange, control, controlEach, operation, writer } from '../../daemon/controls';
import type { DeviceScope, Pace, Reading } from '../../daemon/device-scope';
import { dbusInterface, type Properties } from '../../dbus/schema';
import type { Row } from '../../dbus/store';
import * as table from '../../nsm/commands/power-profiles';
import { feed } from '../feed';
import { unset } from '../power/interfaces';
import { part } from './part';

const prefix = 'com.nvidia.PowerSmoothing';
const double = ['d', NaN] as const;

const features = dbusInterface(`${prefix}.PowerSmoothing`, {
  FeatureSupported: 'b',
  PowerSmoothingEnabled: 'b',
  ImmediateRampDownEnabled: 'b',
  CurrentTempSetting: double,
  CurrentTempFloorSetting: double,
  MinAllowedTmpFloorPercent: double,
  MaxAllowedTmpFloorPercent: double,
  LifeTimeRemaining: double,
});

const settings = {
  TMPFloorPercent: double,
  RampUpRate: double,
  RampDownRate: double,
  RampDownHysteresis: double,
};
const presetProfile = dbusInterface(`${prefix}.PowerProfile`, settings);
const adminProfile = dbusInterface(`${prefix}.AdminPowerProfile`, settings);
const currentProfile = dbusInterface(`${prefix}.CurrentPowerProfile`, {
  ...settings,
  TMPFloorPercentApplied: 'b',
  RampUpRateApplied: 'b',
  RampDownRateApplied: 'b',
  RampDownHysteresisApplied: 'b',
  AdminProfilePath: 'o',
  AppliedProfilePath: 'o',
});
const actions = dbusInterface(
  `${prefix}.ProfileActionAsync`,
  {},
  { ActivatePresetProfile: 'q->o', ApplyAdminOverride: '->o' },
);

const parameters = {
  TMPFloorPercent: 'floorPercent',
  RampUpRate: 'rampUp',
  RampDownRate: 'rampDown',
  RampDownHysteresis: 'hysteresis',
} as const;
const names = Object.keys(parameters) as (keyof typeof parameters)[];
type Parameter = (typeof parameters)[keyof typeof parameters];

const settingsOf = (
  profile: Record<Parameter, number | null>,
): Properties<typeof presetProfile> => ({
  TMPFloorPercent: profile.floorPercent ?? unset,
  RampUpRate: profile.rampUp ?? unset,
  RampDownRate: profile.rampDown ?? unset,
  RampDownHysteresis: profile.hysteresis ?? unset,
});

/** The others are sent in thousandths, and all ones there would mean "not set". */
const highest = (parameter: Parameter): number =>
  parameter === 'floorPercent' ? 100 : (unset - 1) / 1000;

function controlSettings(
  scope: DeviceScope,
  row: Row<typeof presetProfile>,
  write: (change: { parameter: Parameter; value: number | null }) => Promise<void>,
): void {
  controlEach(scope, row, names, (value, name) => {
    const parameter = parameters[name];
    if (value !== unset) checkRange(value, 0, highest(parameter));
    return write({ parameter, value: value === unset ? null : value });
  });
}

function publishFeatures(scope: DeviceScope, path: string, pace: Pace): Reading<unknown> {
  const row = scope.publish(path, features);
  const reading = feed(scope, row, table.getSmoothingFeatures, {}, pace, (r) => ({
    FeatureSupported: r.state.supported,
    PowerSmoothingEnabled: r.state.enabled,
    ImmediateRampDownEnabled: r.state.immediateRampDown,
    CurrentTempSetting: Math.trunc(r.tmp ?? unset),
    CurrentTempFloorSetting: Math.trunc(r.tmpFloor ?? unset),
    MinAllowedTmpFloorPercent: r.minFloorPercent ?? unset,
    MaxAllowedTmpFloorPercent: r.maxFloorPercent ?? unset,
  }));
  feed(scope, row, table.getSmoothingLifetime, {}, pace, (r) => ({
    LifeTimeRemaining: r.remaining,
  }));
  const smooth = writer(scope, table.setSmoothing, reading);
  const rampDown = writer(scope, table.setImmediateRampDown, reading);
  control(scope, row, 'PowerSmoothingEnabled', (enabled) => smooth({ enabled }));
  control(scope, row, 'ImmediateRampDownEnabled', (enabled) => rampDown({ enabled }));
  return reading;
}

export const smoothing = part('PowerSmoothing', {}, (scope, path, pace) => {
  const state = publishFeatures(scope, path, pace);

  const admin = scope.publish(`${path}/profile/admin_profile`, adminProfile);
  scope.associate(admin.path, [['parent_device', 'admin_override', path]]);
  const staged = feed(scope, admin, table.getSmoothingOverride, {}, pace, settingsOf);
  controlSettings(scope, admin, writer(scope, table.stageSmoothingOverride, staged));

  const current = scope.publish(path, currentProfile, {
    AdminProfilePath: admin.path,
    AppliedProfilePath: path,
  });
  const inForce = scope.poll(table.getSmoothingProfile, {}, pace, (r) => {
    current.update({
      ...settingsOf(r),
      TMPFloorPercentApplied: r.overridden.floorPercent,
      RampUpRateApplied: r.overridden.rampUp,
      RampDownRateApplied: r.overridden.rampDown,
      RampDownHysteresisApplied: r.overridden.hysteresis,
    });
    showApplied();
  });

  let presetRows: Row<typeof presetProfile>[] | undefined;
  const rowsFor = scope.whileListed((preset: number, own) => {
    const row = own.publish(`${path}/profile/${preset}`, presetProfile);
    own.associate(row.path, [['parent_device', 'power_profile', path]]);
    controlSettings(own, row, (change) => update({ preset, ...change }));
    return row;
  });
  const listing = scope.poll(table.getSmoothingPresets, {}, pace, ({ presets }) => {
    presetRows = rowsFor([...presets.keys()]);
    presets.forEach((preset, index) => presetRows?.[index]?.update(settingsOf(preset)));
    showApplied();
  });
  const update = writer(scope, table.updateSmoothingPreset, listing, inForce, state);

  function showApplied(): void {
    const { latest } = inForce;
    if (latest) current.set('AppliedProfilePath', presetRows?.[latest.preset]?.path ?? path);
  }

  const methods = scope.publish(path, actions);
  const apply = writer(scope, table.applySmoothingOverride, inForce, state);
  const activate = writer(scope, table.activateSmoothingPreset, inForce, state);
  operation(scope, methods, 'ApplyAdminOverride', () => apply({}));
  operation(scope, methods, 'ActivatePresetProfile', ([preset]) => {
    checkRange(preset, 0, presetRows && presetRows.length - 1);
    return activate({ preset });
  });
});
