import type { Clock } from '../system/clock';
import { type Description, ModelledDevice } from './model';
import { range } from './model/part';
import type { ModelledType } from './model/profiles';

/** Where each kind's EIDs start, how many a board has by default, and how many it may have. */
export const slots = {
  GPU: { firstEid: 30, usual: 4, most: 80 },
  Baseboard: { firstEid: 120, usual: 1, most: 10 },
  Switch: { firstEid: 130, usual: 1, most: 10 },
  PCIeBridge: { firstEid: 140, usual: 0, most: 10 },
  EROT: { firstEid: 150, usual: 1, most: 10 },
} as const satisfies Record<ModelledType, unknown>;

export type Counts = Partial<Record<ModelledType, number | undefined>>;

/** The devices of a whole board. Instance numbers count from 0 within each kind. */
export function board(counts: Counts, clock: Clock): ModelledDevice[] {
  const descriptions = (Object.keys(slots) as ModelledType[]).flatMap((type): Description[] => {
    const { firstEid, usual } = slots[type];
    return range(counts[type] ?? usual).map((instance) => ({
      type,
      instance,
      eid: firstEid + instance,
    }));
  });
  return descriptions.map((description) => new ModelledDevice(description, clock));
}
