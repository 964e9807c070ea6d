import * as table from '../../../nsm/commands';
import { lazily, type Part, refuse } from '../part';

interface Rating {
  readonly min: number;
  readonly max: number;
  readonly rated: number;
}

export const powerRatings = {
  device: { min: 200, max: 1200, rated: 1100 },
  module: { min: 600, max: 3000, rated: 2700 },
};
export const edppRating = { min: 50, max: 100, rated: 100 };
export const clockRatings = { graphics: { min: 120, max: 1965 }, memory: { min: 2600, max: 4000 } };

const gpusPerModule = 2;

const within = ({ min, max }: Omit<Rating, 'rated'>, value: number): number =>
  value >= min && value <= max ? value : refuse();

/** A one-shot request holds until the next persistent one. */
class Limit {
  persistent: number;
  oneShot: number | null = null;
  enforced: number;

  constructor(private readonly rating: Rating) {
    this.persistent = this.enforced = rating.rated;
  }

  change({ action, persistent }: { action: unknown; persistent: boolean }, value: number): void {
    this.enforced = action === 'default' ? this.rating.rated : within(this.rating, value);
    this.oneShot = persistent ? null : this.enforced;
    if (persistent) this.persistent = this.enforced;
  }
}

export const powerLimits: Part = ({ chip, on, onWrite }) => {
  const limits = { device: new Limit(powerRatings.device), module: new Limit(powerRatings.module) };
  const limitOf = (scope: unknown): Limit =>
    scope === 'device' || scope === 'module' ? limits[scope] : refuse();
  const enforce = (): void =>
    chip.cap(Math.min(limits.device.enforced, limits.module.enforced / gpusPerModule));
  enforce();
  on(table.getPowerLimits, ({ scope }) => limitOf(scope));
  onWrite(table.setPowerLimit, (request) => {
    limitOf(request.scope).change(request, request.watts);
    enforce();
  });

  const edpp = new Limit(edppRating);
  on(table.getEdppScaling, () => {
    const { persistent, oneShot, enforced } = edpp;
    return { persistent, oneShot: oneShot ?? persistent, enforced };
  });
  onWrite(table.setEdppScaling, (request) => edpp.change(request, request.percent));
};

export const clocks: Part = ({ chip, on, onWrite }) => {
  const ratingOf = (clock: unknown): Omit<Rating, 'rated'> =>
    clockRatings[clock === 'memory' ? clock : 'graphics'];
  const limitOf = lazily((clock) => ({ ...ratingOf(clock) }));
  onWrite(table.setClockLimit, ({ clock, action, min, max }) => {
    const rating = ratingOf(clock);
    const wanted =
      action === 'clear'
        ? rating
        : { min: within(rating, min), max: within({ ...rating, min }, max) };
    Object.assign(limitOf(clock), wanted);
  });
  on(table.getClockLimit, ({ clock }) => {
    const { min, max } = limitOf(clock);
    return { requestedMin: min, requestedMax: max, presentMin: min, presentMax: max };
  });
  on(table.getClockFrequency, ({ clock }) => {
    const { min, max } = limitOf(clock);
    const wanted = ratingOf(clock).max * Math.cbrt(chip.read().watts / chip.rating.mostWatts);
    return { megahertz: Math.max(min, Math.min(wanted, max)) };
  });
};
