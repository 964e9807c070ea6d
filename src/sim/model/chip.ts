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
  private fixedLoad: number | undefined;
  private capWatts = Infinity;
  private readonly start: number;
  private readonly state = {
    seconds: 0,
    /** From 0 to 1. */
    load: 0,
    watts: 0,
    /** Whether the cap is holding the load back. */
    isCapped: false,
    peakWatts: 0,
    joules: 0,
    celsius: 0,
    busySeconds: 0,
    cappedSeconds: 0,
  };

  /** `seed` shifts the load in time, so that no two chips read alike. */
  constructor(
    readonly rating: ChipRating,
    private readonly seed: number,
    private readonly clock: Clock,
  ) {
    this.start = clock.now();
    this.draw();
    this.state.joules = 1000 * seed;
    this.state.celsius = this.settledCelsius();
  }

  /** Holds the load at a fraction of the most, or with undefined lets it move again. */
  holdLoad(fraction: number | undefined): void {
    this.read();
    this.fixedLoad = fraction;
    this.draw();
  }

  cap(watts: number): void {
    this.read();
    this.capWatts = watts;
    this.draw();
  }

  /** The state at this moment. */
  read(): Readonly<Chip['state']> {
    const { state } = this;
    const elapsed = (this.clock.now() - this.start) / 1000 - state.seconds;
    const steps = Math.min(Math.ceil(elapsed / stepSeconds), mostSteps);
    const step = elapsed / steps;
    for (let left = steps; left > 0; left--) {
      state.seconds += step;
      this.draw();
      state.joules += state.watts * step;
      state.busySeconds += state.load * step;
      if (state.isCapped) state.cappedSeconds += step;
      state.celsius +=
        (this.settledCelsius() - state.celsius) * (1 - Math.exp(-step / thermalSeconds));
    }
    return state;
  }

  private draw(): void {
    const { state, rating } = this;
    const time = state.seconds + 7.3 * this.seed;
    state.load = this.fixedLoad ?? 0.52 + 0.28 * wave(time, 41) + 0.08 * wave(time, 5.3);
    const wanted = rating.idleWatts + (rating.mostWatts - rating.idleWatts) * state.load;
    state.isCapped = wanted > this.capWatts;
    state.watts = Math.min(wanted, this.capWatts);
    state.peakWatts = Math.max(state.peakWatts, state.watts);
  }

  private settledCelsius(): number {
    return ambientCelsius + (fullRise * this.state.watts) / this.rating.mostWatts;
  }
}
