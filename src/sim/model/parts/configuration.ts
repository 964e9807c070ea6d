import * as table from '../../../nsm/commands';
import { lazily, type Part } from '../part';

export const errorInjection: Part = ({ on, onWrite, setting }) => {
  const { memory, pcie, nvlink, thermal } = table.errorInjectionTypes;
  on(table.getSupportedErrorInjections, { types: [memory, pcie, nvlink, thermal] });
  setting(table.setErrorInjections, table.getErrorInjections, { types: [] });
  onWrite(table.setErrorInjectionMode, ({ enabled }) =>
    on(table.getErrorInjectionMode, { enabled, options: { persistent: false } }),
  );
};

export const permissions: Part = ({ on, onWrite, setting }) => {
  setting(table.setProtection, table.getProtection, { protect: 'none' });
  const allowed = lazily(() => new Map<unknown, { host: boolean; doe: boolean }>());
  onWrite(table.setReconfigurationPermission, ({ knob, lifetime, allow }) =>
    allowed(knob).set(lifetime, allow),
  );
  on(table.getReconfigurationPermissions, ({ knob }) => {
    const may = (who: 'host' | 'doe', lifetime: string): boolean =>
      allowed(knob).get(lifetime)?.[who] ?? true;
    return {
      hostOneShot: may('host', 'oneShot'),
      hostPersistent: may('host', 'persistent'),
      hostFlr: may('host', 'flr'),
      doeOneShot: may('doe', 'oneShot'),
      doePersistent: may('doe', 'persistent'),
      doeFlr: may('doe', 'flr'),
    };
  });
};
