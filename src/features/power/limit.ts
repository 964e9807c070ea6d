import { checkRange } from '../../daemon/controls';
import type { DeviceScope, Pace, Reading } from '../../daemon/device-scope';
import { Listeners } from '../../daemon/listeners';
import { getInventory } from '../../nsm/commands/inventory';
import { getPowerLimits, setPowerLimit } from '../../nsm/commands/limits';

const { of } = getInventory;
const ratings = {
  device: { min: of.minDevicePower, max: of.maxDevicePower, rated: of.ratedDevicePower },
  module: { min: of.minModulePower, max: of.maxModulePower, rated: of.ratedModulePower },
};

export type Figure = 'enforced' | 'min' | 'max' | 'rated';

/** A power limit as one GPU reports it: its own, or that of its module. */
export class Limit {
  /** In whole watts. Null is "not set", and undefined is "not known". */
  readonly figures: Partial<Record<Figure, number | null>> = {};
  readonly changes = new Listeners();
  private readonly reading: Reading<unknown>;

  constructor(
    private readonly gpu: DeviceScope,
    private readonly kind: keyof typeof ratings,
    pace: Pace,
  ) {
    this.reading = gpu.poll(
      getPowerLimits,
      { scope: kind },
      pace,
      ({ enforced }) => this.note('enforced', enforced),
      () => this.note('enforced', undefined),
    );
    for (const figure of ['min', 'max', 'rated'] as const) {
      gpu.poll(ratings[kind][figure], {}, 'static', ({ value }) => this.note(figure, value));
    }
  }

  check(watts: number): void {
    const { min, max } = this.figures;
    checkRange(watts, min === null ? 0 : min, max === null ? Infinity : max);
  }

  /** Without `watts`, goes back to the default. A module's limit is sent to each of its GPUs. */
  async set(watts: number | undefined, persistent: boolean, gpus = [this.gpu]): Promise<void> {
    const request = {
      scope: this.kind,
      action: watts === undefined ? 'default' : 'set',
      persistent,
      watts: watts ?? this.figures.rated ?? 0,
    } as const;
    try {
      for (const gpu of gpus) await gpu.call(setPowerLimit, request);
    } finally {
      // After a failure too, since an earlier GPU may have taken it.
      await this.reading.refresh();
    }
  }

  private note(figure: Figure, watts: number | null | undefined): void {
    this.figures[figure] = watts && Math.trunc(watts);
    this.changes.emit();
  }
}
