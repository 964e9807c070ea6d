import type { Clock, Timer } from '../../system/clock';
import { tagOwner } from '../transport';
import type { ReservedTag } from './socket';

/** How long the kernel holds the tag of a request that gets no reply. */
const tagLifetime = 6000;

/**
 * Chooses the tags for one peer. The kernel has eight, shared by all programs, so a few lost
 * requests would lock everyone out. After the first, we reserve one tag and reuse it. We give it
 * back once the peer is well, since on I2C a reserved tag holds the bus.
 */
export class PeerTags {
  private awaitsReply = false;
  private lastLoss = 0;
  private reserved: ReservedTag | undefined;
  private readonly idle: Timer;

  constructor(
    private readonly clock: Clock,
    private readonly reserve: () => ReservedTag | undefined,
  ) {
    this.idle = clock.timer(() => this.release());
  }

  forRequest(): number {
    if (this.awaitsReply) {
      this.lastLoss = this.clock.now();
      this.reserved ??= this.reserve();
    }
    this.awaitsReply = true;
    if (!this.reserved) return tagOwner;
    this.idle.after(tagLifetime);
    return this.reserved.tag;
  }

  answered(): void {
    this.awaitsReply = false;
    if (this.reserved && this.clock.now() - this.lastLoss > tagLifetime) this.release();
  }

  release(): void {
    this.idle.cancel();
    this.reserved?.release();
    this.reserved = undefined;
  }
}
