import type { Clock } from '../../system/clock';

export interface ChipRating {
  readonly idleWatts: number;
  readonly mostWatts: number;
}

const ambientCelsius = 28;
/** How far above the air a chip settles at its most power. */
const fullRise = 52;
const thermalSeconds = 8;
const stepSeconds = 0.05;
/** A longer gap between two readings is crossed in longer steps. */
const mostSteps = 200;

const wave = (seconds: number, period: number): number =>
  Math.sin((2 * Math.PI * seconds) / period);

/** A part that draws power under a moving load: energy integrates it, and temperature follows. */
export class Chip {
  /** From 0 to 1. Undefined means a job that comes and goes. */
  fixedLoad: number | undefined;

  private capWatts = Infinity;
  private seconds = 0;
  private readonly start: number;
  private readonly state: { watts: number; peakWatts: number; joules: number; celsius: number };

  /** `seed` shifts the job in time, so that no two chips read alike. */
  constructor(
    readonly rating: ChipRating,
    private readonly seed: number,
    private readonly clock: Clock,
  ) {
    this.start = clock.now();
    const watts = this.wantedWatts();
    const joules = 1000 * (seed + 1);
    this.state = { watts, peakWatts: watts, joules, celsius: this.settledCelsius(watts) };
  }

  get load(): number {
    const time = this.seconds + 7.3 * this.seed;
    return this.fixedLoad ?? 0.55 + 0.3 * wave(time, 41) + 0.1 * wave(time, 5.3);
  }

  /** Whether the cap is holding the load back. */
  get isCapped(): boolean {
    return this.read().watts < this.wantedWatts();
  }

  cap(watts: number): void {
    this.read();
    this.capWatts = watts;
    this.state.watts = Math.min(this.wantedWatts(), watts);
  }

  /** The state at this moment. */
  read(): Readonly<Chip['state']> {
    const { state } = this;
    const elapsed = (this.clock.now() - this.start) / 1000 - this.seconds;
    const steps = Math.min(Math.ceil(elapsed / stepSeconds), mostSteps);
    for (let left = steps; left > 0; left--) {
      const step = elapsed / steps;
      this.seconds += step;
      state.watts = Math.min(this.wantedWatts(), this.capWatts);
      state.peakWatts = Math.max(state.peakWatts, state.watts);
      state.joules += state.watts * step;
      const gap = this.settledCelsius(state.watts) - state.celsius;
      state.celsius += gap * (1 - Math.exp(-step / thermalSeconds));
    }
    return state;
  }

  private wantedWatts(): number {
    const { idleWatts, mostWatts } = this.rating;
    return idleWatts + (mostWatts - idleWatts) * this.load;
  }

  private settledCelsius(watts: number): number {
    return ambientCelsius + (fullRise * watts) / this.rating.mostWatts;
  }
}
