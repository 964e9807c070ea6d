// Workload power profiles: tunings that a GPU offers, of which several can be on at once.
import { listOf, optional, text } from '../../daemon/config/keys';
import { operation, writer } from '../../daemon/controls';
import type { DeviceScope } from '../../daemon/device-scope';
import { invalidArgument } from '../../dbus/errors';
import { dbusInterface } from '../../dbus/schema';
import * as table from '../../nsm/commands/power-profiles';
import { decode, encode, mask } from '../../wire';
import { feed } from '../feed';
import { part } from './part';

const maskSize = 32;
/** A mask has no bit for more. It also bounds the pages, which a sick device may chain for ever. */
const profileLimit = 8 * maskSize;
const wireMask = mask(maskSize);
const emptyMask = ['ay', new Uint8Array(maskSize)] as const;

const info = dbusInterface('com.nvidia.PowerProfile.ProfileInfo', {
  SupportedProfileMask: emptyMask,
  RequestedProfileMask: emptyMask,
  EnforcedProfileMask: emptyMask,
});
const actions = dbusInterface(
  'com.nvidia.PowerProfile.ProfileInfoAsync',
  {},
  { EnablePresetProfile: 'ay->o', DisablePresetProfile: 'ay->o' },
);
const profile = dbusInterface('com.nvidia.PowerProfile.Profile', {
  ProfileId: 'q',
  ProfileName: 's',
  Priority: 'q',
  ConflictMask: 'ay',
});

/** On D-Bus the most significant byte comes first. */
const toMask = (ids: number[]): Uint8Array => encode(wireMask, ids).reverse();

function fromMask(bytes: Uint8Array | readonly number[]): number[] {
  if (bytes.length === maskSize) return decode(wireMask, Buffer.from(bytes).reverse());
  throw invalidArgument(`a profile mask has ${maskSize} bytes, not ${bytes.length}`);
}

const keys = { ProfileIdMap: optional(listOf(text), []) };

export const workloadProfiles = part('WorkloadPowerProfile', keys, (scope, path, pace, config) => {
  const row = scope.publish(path, info);
  const status = feed(scope, row, table.getWorkloadProfileStatus, {}, pace, (r) => ({
    SupportedProfileMask: toMask(r.supported),
    RequestedProfileMask: toMask(r.requested),
    EnforcedProfileMask: toMask(r.enforced),
  }));
  const methods = scope.publish(path, actions);
  const enable = writer(scope, table.enableWorkloadProfiles, status);
  const disable = writer(scope, table.disableWorkloadProfiles, status);
  operation(scope, methods, 'EnablePresetProfile', ([m]) => enable({ profiles: fromMask(m) }));
  operation(scope, methods, 'DisablePresetProfile', ([m]) => disable({ profiles: fromMask(m) }));

  function followPage(pageScope: DeviceScope, page: number, earlier: readonly number[]): void {
    const seen = [...earlier, page];
    const follow = pageScope.whileListed((next: number, own) => followPage(own, next, seen));
    const rowsFor = pageScope.whileListed((ProfileId: number, own) => {
      const at = `${path}/workload/profile/${ProfileId}`;
      const ProfileName = config.ProfileIdMap[ProfileId] ?? 'Unknown';
      own.associate(at, [['parent_device', 'workload_power_profile', path]]);
      // A profile that moves to another page is on both for a while.
      return own.share(at, profile, { ProfileId, ProfileName });
    });
    pageScope.poll(table.getWorkloadProfiles, { page }, pace, ({ nextPage, profiles }) => {
      const listed = profiles.filter(({ id }) => id < profileLimit);
      const rows = rowsFor(listed.map(({ id }) => id));
      listed.forEach(({ priority, conflicts }, index) =>
        rows[index]?.update({ Priority: priority, ConflictMask: toMask(conflicts) }),
      );
      follow(seen.includes(nextPage) || seen.length === profileLimit ? [] : [nextPage]);
    });
  }
  followPage(scope, 0, []);
});
