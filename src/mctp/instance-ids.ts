export interface IdRange {
  readonly first: number;
  readonly count: number;
}

// A demux daemon may give every reply to every client, so the daemon and the tools never share
// an id. NVIDIA's nsmtool always sends 0, which is why the tools have the low range.
export const toolIds: IdRange = { first: 0, count: 8 };
export const daemonIds: IdRange = { first: 8, count: 24 };

/** How long an unanswered id is passed over, in case its reply is still on the way. */
const quarantine = 30_000;

const idBits = 0x1f;

/** The low five bits of the byte at `offset`. */
export const instanceIdIn = (message: Buffer, offset: number): number =>
  (message[offset] ?? 0) & idBits;

/** Hands out one peer's instance ids in rising order. */
export class InstanceIds {
  private readonly busyUntil: number[];
  private last: number;

  constructor(private readonly range: IdRange) {
    this.busyUntil = new Array<number>(range.count).fill(-Infinity);
    // A random start keeps a process from taking a reply that was meant for its predecessor.
    this.last = Math.floor(Math.random() * range.count);
  }

  /** Never runs out: when every id is held back, the one held longest is reused. */
  take(now: number): number {
    const { first, count } = this.range;
    let chosen = this.last;
    let soonest = Infinity;
    for (let step = 1; step < count && soonest > now; step++) {
      const index = (this.last + step) % count;
      const until = this.busyUntil[index] ?? Infinity;
      if (until < soonest) [chosen, soonest] = [index, until];
    }
    this.last = chosen;
    return first + chosen;
  }

  /** Takes an id and writes it into `request`. */
  stamp(request: Buffer, offset: number, now: number): void {
    request[offset] = ((request[offset] ?? 0) & ~idBits) | this.take(now);
  }

  /** The ids that were taken after `id` went unused. */
  resumeAfter(id: number): void {
    this.last = id - this.range.first;
  }

  holdBack(id: number, now: number): void {
    this.busyUntil[id - this.range.first] = now + quarantine;
  }

  release(id: number): void {
    this.busyUntil[id - this.range.first] = -Infinity;
  }
}
