import { instanceIdIn, type InstanceIds } from './instance-ids';
import type { Protocol } from './requester';
import type { Channel } from './transport';

/** How many milliseconds a chain may run, and so how long a reply may wait for the others. */
export const chainTime = 20;

/**
 * One peer's coming requests, handed to the channel in advance. It sends each as soon as the one
 * before has succeeded, and delivers the replies together.
 */
export class Chain {
  /** The request that the latest reply has set off. */
  sent: Buffer | undefined;
  private waiting: Buffer[] = [];

  constructor(
    private readonly channel: Channel,
    private readonly protocol: Protocol,
    private readonly eid: number,
    private readonly ids: InstanceIds,
  ) {}

  get isPossible(): boolean {
    return this.channel.chain !== undefined && this.protocol.success !== undefined;
  }

  /** `first` is in flight. Each request is stamped with an instance id. */
  start(first: Buffer, requests: Buffer[], now: number): void {
    for (const request of requests) this.ids.stamp(request, this.protocol.instanceIdOffset, now);
    this.waiting = requests;
    this.hand([first, ...requests]);
  }

  /** Whether `request` is on its way already. Any other request ends the chain. */
  claim(request: Buffer, now: number): boolean {
    const isSent = request === this.sent;
    if (this.sent && !isSent) this.abandon(now);
    this.sent = undefined;
    return isSent;
  }

  /** No more are sent. The replies to those that were still come. */
  cut(): void {
    if (this.waiting.length > 0) this.hand([]);
  }

  /** The request with the id `id` has ended. */
  advance(id: number, isContinued: boolean): void {
    this.sent = isContinued ? this.waiting.shift() : undefined;
    if (this.sent || this.waiting.length === 0) return;
    this.waiting = [];
    // Ids that were never used must not bring the used ones round sooner.
    this.ids.resumeAfter(id);
  }

  /** It is not known how far the chain got, so any of its requests may yet be answered. */
  abandon(now: number): void {
    this.cut();
    for (const request of [this.sent ?? [], this.waiting].flat()) {
      this.ids.holdBack(instanceIdIn(request, this.protocol.instanceIdOffset), now);
    }
    this.sent = undefined;
    this.waiting = [];
  }

  private hand(requests: readonly Buffer[]): void {
    const { success } = this.protocol;
    if (success) this.channel.chain?.(this.eid, requests, success, chainTime);
  }
}
