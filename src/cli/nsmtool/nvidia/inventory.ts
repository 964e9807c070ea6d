import type { Command } from '../../../nsm/command';
import * as nsm from '../../../nsm/commands';
import type { Style } from '../table-group';
import { nvidia, success } from './style';

type Version = Parameters<typeof nsm.retimerVersionText>[0];

function dataOf(property: string, value: unknown): unknown {
  if (property.startsWith('retimer')) return nsm.retimerVersionText(value as Version);
  if (property === 'nvlinkPeerType') return value === 0 ? 'Direct' : 'Bridge';
  return property === 'hostId' || property === 'moduleId' ? Number(value) + 1 : value;
}

const information = (property: string, form: Command<object, { value: unknown }>): Style =>
  nvidia(form, {
    aliases: ['GetInventoryInfo'],
    flags: { property: '-p, --propertyId' },
    print: (r, { asked, size }) => ({
      'Inventory Information': {
        'Property ID': (asked as { property: number }).property,
        'Data Length': size,
        Data: dataOf(property, r.value),
      },
    }),
  });

export const inventory = [
  information('unknown', nsm.getInventory),
  ...Object.entries(nsm.getInventory.of).map(([name, form]) => information(name, form)),
  nvidia(nsm.getDriverInfo, {
    print: (r) => ({ ...success, 'Driver State': r.state, 'Driver Version': r.version }),
  }),
];
