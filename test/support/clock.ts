import { AlarmClock } from '../../src/system/clock';

const settle = () => new Promise((resolve) => setImmediate(resolve));

/** Time that moves only when a test says so. */
export class FakeClock extends AlarmClock {
  time = 0;

  now() {
    return this.time;
  }
  wakeBy() {}
  rest() {}

  /** Fires every timer on the way at its own deadline, and lets promises settle between them. */
  async advance(milliseconds) {
    const end = this.time + milliseconds;
    await settle();
    while (this.earliest() <= end) {
      this.time = Math.max(this.time, this.earliest());
      this.fireDue();
      await settle();
    }
    this.time = end;
  }

  /** Time passes and nothing runs, as under SIGSTOP. */
  pause(milliseconds) {
    this.time += milliseconds;
  }
}
