import { closeSync } from 'node:fs';
import { addon, pollEvents } from '../system/addon';
import type { Watcher } from '../system/addon';
import { messageOf } from '../system/text';
import { Inbox } from './inbox';
import type { Message } from './message';
import { Outbox } from './outbox';
import type { Writer } from './writer';

/** In milliseconds: about as long as a board's priority pass. */
const gatherTime = 10;

export interface LinkListener {
  /** The message's descriptors are the listener's to close. */
  receive(message: Message, oversized: boolean): void;
  /** The last chance to add messages to this turn's write, and the first after congestion. */
  beforeWrite(): void;
  closed(cause: Error | undefined): void;
}

/**
 * Moves messages over the socket, with one write for each turn of the event loop. While the bus
 * does not read, neither do we, so that calls wait in its queue and not as replies in ours.
 */
export class Link {
  readonly outbox = new Outbox();
  open = true;
  /** Whether further changes are about to follow, so that they are worth waiting for. */
  expectsMore = (): boolean => true;
  private readonly inbox = new Inbox();
  private readonly watcher: Watcher;
  private events: number = pollEvents.readable;
  private scheduled = false;
  private gathering = false;
  private gatherTimer: NodeJS.Timeout | undefined;
  private paused = false;

  constructor(
    private readonly socket: number,
    private readonly listener: LinkListener,
  ) {
    this.watcher = new (addon().Watcher)(socket, (events) => {
      if (events & pollEvents.readable) this.read();
      if (events & pollEvents.writable) this.write();
    });
    this.watcher.watch(this.events);
  }

  send<T>(write: (writer: Writer, subject: T) => void, subject: T): number {
    if (!this.open) return 0;
    this.writeSoon();
    return this.outbox.add(write, subject);
  }

  writeSoon(): void {
    if (!this.scheduled) setImmediate(this.endTurn);
    this.scheduled = true;
  }

  /** For changes, which come in bursts over several turns. A write costs more than a signal does. */
  writeShortly(): void {
    if (this.gathering) return;
    this.gathering = true;
    void Promise.resolve().then(this.gather);
  }

  private readonly gather = (): void => {
    if (!this.expectsMore()) this.endGathering();
    else (this.gatherTimer ??= setTimeout(this.endGathering, gatherTime).unref()).refresh();
  };

  private readonly endGathering = (): void => {
    this.gathering = false;
    if (this.scheduled) return;
    // The signals that this write adds must not ask for another.
    this.scheduled = true;
    this.endTurn();
  };

  private readonly endTurn = (): void => {
    try {
      this.write();
    } finally {
      this.scheduled = false;
    }
  };

  private read(): void {
    if (!this.open || this.paused) return;
    try {
      if (this.inbox.receiveFrom(this.socket) === 0) throw new Error('it hung up');
    } catch (error) {
      this.fail(error);
    }
    this.dispatch();
  }

  private dispatch(): void {
    while (this.open && !(this.paused = this.outbox.congested)) {
      const next = this.inbox.next();
      if (!next) return;
      this.listener.receive(next.message, next.oversized);
    }
    this.writeSoon();
  }

  private write(): void {
    if (!this.open) return;
    if (this.paused) this.dispatch();
    this.listener.beforeWrite();
    // Congestion may have held back calls or signals, so come round again even if all goes now.
    const again = this.paused || this.outbox.congested;
    if (!(this.open as boolean)) return; // A handler may have closed the link.
    try {
      const blocked = !this.outbox.sendTo(this.socket) || again;
      const events = (this.paused ? 0 : pollEvents.readable) | (blocked ? pollEvents.writable : 0);
      if (events !== this.events) this.watcher.watch((this.events = events));
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    this.end(new Error(`lost the connection to D-Bus: ${messageOf(error)}`));
  }

  /** Sends what the socket takes at once, and closes it. */
  close(): void {
    if (!this.open) return;
    this.listener.beforeWrite();
    try {
      this.outbox.sendTo(this.socket);
    } catch {
      // The bus has gone already, which is all that closing asks for.
    }
    this.end(undefined);
  }

  private end(cause: Error | undefined): void {
    this.open = false;
    this.watcher.close();
    closeSync(this.socket);
    this.inbox.discard();
    this.outbox.discard();
    this.listener.closed(cause);
  }
}
