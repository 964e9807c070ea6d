import type { Timer } from '../../system/clock';
import type { Environment } from '../environment';
import { Troubles } from '../troubles';

/** Gives why the entry should be offered again, if it should; throws if it will never be taken. */
export type Deliver<Entry> = (entry: Entry) => Promise<string | undefined> | string | undefined;

const totalLimit = 1024;
/** So that one sick device cannot crowd out the others. */
const sourceLimit = 512;
const firstPause = 20;
const longestPause = 1000;

/** Entries on their way to a receiver that may be away, in order. When full, it keeps the oldest. */
export class Outbox<Entry extends { readonly source: string }> {
  private readonly waiting: Entry[] = [];
  private readonly retry: Timer;
  private readonly troubles: Troubles;
  private pause = firstPause;

  constructor(
    private readonly receiver: string,
    private readonly deliver: Deliver<Entry>,
    private readonly dropped: (reason: string) => void,
    environment: Environment,
  ) {
    this.retry = environment.clock.timer(() => void this.flush());
    this.troubles = new Troubles(receiver, environment);
  }

  add(entry: Entry): void {
    const { waiting } = this;
    const own = waiting.filter(({ source }) => source === entry.source).length;
    if (own >= sourceLimit || waiting.length >= totalLimit) {
      this.dropped(`the queue for ${this.receiver} is full`);
    } else if (waiting.push(entry) === 1) {
      void this.flush();
    }
  }

  private async flush(): Promise<void> {
    for (let entry; (entry = this.waiting[0]); this.waiting.shift()) {
      let obstacle;
      try {
        obstacle = await this.deliver(entry);
      } catch (error) {
        this.dropped(`${this.receiver} refused them with ${(error as Error).name}`);
      }
      if (obstacle) {
        if (this.pause === longestPause) this.troubles.raise(this, 'entries wait', obstacle);
        this.retry.after((this.pause = Math.min(2 * this.pause, longestPause)));
        return;
      }
      this.pause = firstPause;
      this.troubles.clear(this);
    }
  }
}
