const firstDelay = 250;
const longestDelay = 30_000;

/** Runs a job whenever asked, one run at a time, and again with growing pauses while it fails. */
export class Attempts {
  /** Settles when the latest run has ended, well or not. */
  idle: Promise<void> = Promise.resolve();
  private queued = false;
  private stopped = false;
  private delay = firstDelay;
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly job: () => Promise<void>) {}

  readonly run = (): void => {
    if (this.queued) return;
    this.queued = true;
    this.idle = this.idle.then(() => this.attempt());
  };

  private async attempt(): Promise<void> {
    this.queued = false;
    clearTimeout(this.timer);
    if (this.stopped) return;
    try {
      await this.job();
      this.delay = firstDelay;
    } catch {
      this.timer = setTimeout(this.run, this.delay).unref();
      this.delay = Math.min(2 * this.delay, longestDelay);
    }
  }

  stop(): void {
    this.stopped = true;
    clearTimeout(this.timer);
  }
}
