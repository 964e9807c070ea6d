import { action, control, operation } from '../../daemon/controls';
import type { DeviceScope } from '../../daemon/device-scope';
import { GroupKind } from '../../daemon/groups';
import type { Scope } from '../../daemon/scope';
import { invalidArgument, unavailable } from '../../dbus/errors';
import type { Row } from '../../dbus/store';
import { whenWhole } from '../whole';
import { clearCap, clearCapAsync, powerCap, unset, upstreamCap } from './interfaces';
import type { Figure, Limit } from './limit';

/** The widest first. */
const kinds = ['total', 'module', 'processor'] as const;

interface Cap {
  readonly kind: (typeof kinds)[number];
  readonly path: string;
  /** The cap is their sum, and each gets an equal share of a write. */
  readonly limits: readonly Limit[];
  /** Who gets a write, if not each limit's own GPU. */
  readonly gpus?: DeviceScope[];
  /** The processor and the chassis that it limits. */
  readonly subjects: readonly string[];
}

/** Undefined unless every term is known, so that a part never passes for the whole. */
function sum(limits: readonly Limit[], figure: Figure): number | undefined {
  const terms = limits.map(({ figures }) => figures[figure]);
  if (terms.length === 0 || terms.includes(undefined)) return undefined;
  return Math.min(
    terms.reduce<number>((total, term) => total + (term ?? unset), 0),
    unset,
  );
}

async function write(cap: Cap, watts: number | undefined, persistent = true): Promise<void> {
  const { limits, gpus } = cap;
  if (limits.length === 0) throw unavailable(`the GPUs of ${cap.path} are not known`);
  if (watts !== undefined) {
    // Both roundings, or a total just above the range would pass.
    for (const round of [Math.floor, Math.ceil]) {
      for (const limit of limits) limit.check(round(watts / limits.length));
    }
  }
  const share = watts && Math.floor(watts / limits.length);
  const writes = limits.map((limit) => limit.set(share, persistent, gpus));
  await Promise.allSettled(writes);
  await Promise.all(writes);
}

function keepEnabled(enabled: boolean): Promise<void> {
  if (!enabled) throw invalidArgument('a GPU always has a power cap; clear it to get the default');
  return Promise.resolve();
}

const capsOf = new GroupKind<Cap>();

/** Upstream bmcweb fails on a subject with two caps, so only the widest counts, if it is alone. */
function associateIfSole(scope: Scope, path: string, cap: Cap, subject: string): void {
  const outranks = (other: Cap): boolean => kinds.indexOf(cap.kind) < kinds.indexOf(other.kind);
  let undo: (() => void) | undefined;
  scope.onClose(() => undo?.());
  scope.join(capsOf, subject, cap);
  scope.watchGroup(capsOf, subject, (caps) => {
    if ([...caps].every((other) => other === cap || outranks(other))) {
      undo ??= scope.daemon.publisher.associate(path, [['controlling', 'controlled_by', subject]]);
    } else {
      undo?.();
      undo = undefined;
    }
  });
}

/** Publishes a cap twice: at its path for NVIDIA's bmcweb, and under /control for upstream's. */
export function publishCap(scope: DeviceScope, given: Cap): void {
  const { kind, path } = given;
  // A total has no parts until it has them all: a write would be shared among too few.
  let cap = kind === 'total' ? { ...given, limits: [] } : given;
  const name = path.slice(path.lastIndexOf('/') + 1);
  const own = scope.publish(path, powerCap);
  const clear = scope.publish(path, clearCap);
  const twin = scope.publish(`/xyz/openbmc_project/control/power/${kind}/${name}`, upstreamCap);
  for (const subject of new Set(given.subjects)) associateIfSole(scope, twin.path, given, subject);

  const show = (): void => {
    const { limits } = cap;
    const DefaultPowerCap = sum(limits, 'rated');
    const values = {
      PowerCap: sum(limits, 'enforced') ?? unset,
      MinPowerCapValue: sum(limits, 'min'),
      MaxPowerCapValue: sum(limits, 'max'),
    };
    own.update(values);
    clear.update({ DefaultPowerCap });
    twin.update({ ...values, DefaultPowerCap });
  };
  for (const limit of given.limits) limit.changes.add(show);
  if (cap !== given) {
    whenWhole(scope, 'NSM_Processor', () => {
      cap = given;
      show();
    });
  }

  for (const row of [own, twin as unknown as Row<typeof powerCap>]) {
    control(scope, row, 'PowerCapEnable', keepEnabled);
    control(scope, row, 'PowerCap', (watts) => write(cap, watts), {
      '(bu)': ([persistent, watts]: [boolean, number]) => write(cap, watts, persistent),
    });
  }
  const restore = (): Promise<void> => write(cap, undefined);
  operation(scope, scope.publish(path, clearCapAsync), 'ClearPowerCap', restore);
  action(scope, clear, 'ClearPowerCap', () => restore().then(() => 0));
}
