import type { Slot } from '../devices/slot';
import { GroupKind } from '../groups';

/** Long enough for a counter that moves in steps. */
const shortestSpan = 500;

/** How fast an energy sensor grows, which tells whether its unit is right. */
export class EnergyMeter {
  joulesPerSecond = NaN;
  private joules = NaN;
  private time = -Infinity;

  constructor(
    readonly slot: Slot,
    readonly sensorId: number,
  ) {}

  /** NaN means that there is no current reading. */
  take(joules: number, now: number): void {
    const isGrowing = joules >= this.joules;
    if (joules === this.joules || (isGrowing && now - this.time < shortestSpan)) return;
    this.joulesPerSecond = isGrowing ? ((joules - this.joules) * 1000) / (now - this.time) : NaN;
    this.joules = joules;
    this.time = now;
  }
}

export const energyMeters = new GroupKind<EnergyMeter>();
