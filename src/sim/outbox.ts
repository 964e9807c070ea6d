import { type Channel, TransportError } from '../mctp/transport';
import type { Clock, Timer } from '../system/clock';

const mostWaiting = 1024;

/** Sends messages now or later. As on a real link, what cannot be sent or held is lost. */
export class Outbox {
  private readonly waiting = new Set<Timer>();

  constructor(
    private readonly channel: Channel,
    private readonly clock: Clock,
  ) {}

  send(eid: number, body: Buffer, replyTo?: number): void {
    try {
      this.channel.send(eid, body, replyTo);
    } catch (error) {
      if (!(error instanceof TransportError)) throw error;
    }
  }

  sendAfter(delay: number, eid: number, body: Buffer, replyTo?: number): void {
    if (delay <= 0) this.send(eid, body, replyTo);
    else if (this.waiting.size < mostWaiting) {
      const timer = this.clock.timer(() => {
        this.waiting.delete(timer);
        this.send(eid, body, replyTo);
      });
      this.waiting.add(timer);
      timer.after(delay);
    }
  }

  close(): void {
    for (const timer of this.waiting) timer.cancel();
    this.channel.close();
  }
}
