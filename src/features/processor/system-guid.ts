// All GPUs of a system carry one GUID: the first that any of them holds, or else a random one.
import { objectPath } from '../../daemon/config/keys';
import { feature } from '../../daemon/feature';
import { GroupKind } from '../../daemon/groups';
import type { Daemon } from '../../daemon/scope';
import { dbusInterface } from '../../dbus/schema';
import { getSystemGuid, setSystemGuid } from '../../nsm/commands/ports';
import { randomBytes } from '../../system/random';

const sysGuid = dbusInterface('com.nvidia.SysGUID.SysGUID', { SysGUID: 's' });

interface Holder {
  guid?: string | undefined;
  readonly isAwaited: () => boolean;
}

const holders = new GroupKind<Holder>();
const chosen = new WeakMap<Daemon, string | undefined>();

function choose(all: readonly Holder[]): string | undefined {
  const held = all.find(({ guid = '' }) => /[^0]/.test(guid))?.guid;
  return held ?? (all.some((h) => h.isAwaited()) ? undefined : randomBytes(8).toString('hex'));
}

export const systemGuid = feature({
  types: ['NSM_Processor'],
  keys: { InventoryObjPath: objectPath },
  build({ InventoryObjPath }, scope) {
    const { daemon, slot } = scope;
    if (!scope.settings.systemGuid) return;
    const row = scope.publish(InventoryObjPath, sysGuid);
    let isHeard = false;
    const holder: Holder = { isAwaited: () => slot.online && !isHeard };
    const tell = scope.join(holders, '', holder);
    const hear = (guid?: string): void => {
      isHeard = slot.online;
      holder.guid = guid;
      row.update({ SysGUID: guid });
      tell();
    };
    const reading = scope.poll(
      getSystemGuid,
      {},
      'roundRobin',
      ({ guid }) => hear(guid.toString('hex')),
      () => hear(),
    );

    // As a read-once item, the write is repeated until the device takes it.
    const correctTo = scope.whileListed((wanted: string, own) => {
      const guid = Buffer.from(wanted, 'hex');
      return own.poll(setSystemGuid, { guid }, 'static', () => void reading.refresh());
    });
    scope.watchGroup(holders, '', (all) => {
      if (holder.guid === undefined) return void correctTo([]);
      const wanted = chosen.get(daemon) ?? choose([...all]);
      chosen.set(daemon, wanted);
      correctTo(wanted === undefined || wanted === holder.guid ? [] : [wanted]);
    });
  },
});
