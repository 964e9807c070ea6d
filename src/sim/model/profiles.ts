// What sets the kinds of device apart.
import type { ChipRating } from './chip';
import { range } from './part';

export interface Profile extends ChipRating {
  /** The sensors in an aggregate reply. A request for a single one may name any id. */
  readonly temperatureIds: readonly number[];
  readonly powerIds: readonly number[];
  readonly portCount: number;
}

const plain = { temperatureIds: [0, 1], powerIds: [0], portCount: 0 };

export const profiles = {
  GPU: {
    ...plain,
    idleWatts: 140,
    mostWatts: 1200,
    temperatureIds: [0, 1, 2],
    powerIds: [0, 1],
    portCount: 18,
  },
  Switch: { ...plain, idleWatts: 60, mostWatts: 180, portCount: 72 },
  PCIeBridge: { ...plain, idleWatts: 12, mostWatts: 30, portCount: 4 },
  Baseboard: {
    ...plain,
    idleWatts: 30,
    mostWatts: 90,
    // The ids in the configurations of the GB200 and HGX boards.
    temperatureIds: [range(3), range(4, 144), range(3, 176), range(11, 192), range(8, 208)].flat(),
    powerIds: [0, 1, ...range(11, 128)],
  },
  EROT: { ...plain, idleWatts: 0.2, mostWatts: 0.5 },
} as const satisfies Record<string, Profile>;

export type ModelledType = keyof typeof profiles;
