import type { Purpose } from '../counters/polling';
import type { Environment } from '../environment';
import { Poll, type Watcher } from './poll';

/** A request that a client, or discovery, is waiting for. */
export interface Call {
  readonly request: Buffer;
  readonly longRunning: boolean;
  readonly purpose: Purpose;
  settle(outcome: Buffer | Error): void;
}

const keyOf = (request: Buffer): string => request.toString('latin1');

/** One device's work, and the order in which it is done. */
export class Queue {
  readonly calls: Call[] = [];
  readonly polls = new Map<string, Poll>();

  private priority: Poll[] = [];
  private others: Poll[] = [];
  private sorted = true;
  /** The others that were due at the last search, the earliest last. */
  private ready: Poll[] = [];
  /** No poll besides those is due before this. It spares a search for every request. */
  private othersDue = 0;
  private priorityStreak = 0;
  private lastWasCall = false;

  constructor(private readonly environment: Environment) {}

  find(request: Buffer): Poll | undefined {
    return this.polls.get(keyOf(request));
  }

  add(watcher: Watcher): Poll {
    const { command, request } = watcher;
    // The requester stamps instance ids into its copy.
    const poll = this.find(request) ?? new Poll(command, Buffer.from(request), this.environment);
    this.polls.set(keyOf(request), poll);
    poll.add(watcher);
    this.sorted = false;
    return poll;
  }

  remove(watcher: Watcher, poll: Poll): void {
    poll.remove(watcher);
    if (poll.watchers.length === 0) this.polls.delete(keyOf(watcher.request));
    this.sorted = false;
  }

  /** To be told whenever a poll's due time may have come closer. */
  rescheduled(poll: Poll): void {
    if (poll.pace !== 'priority') this.othersDue = Math.min(this.othersDue, poll.due);
  }

  /** Calls, then priority polls, then the rest by deadline; and none starves the next. */
  next(now: number, polling: boolean, awaitsResult: boolean): Call | Poll | undefined {
    const period = this.environment.settings.priorityInterval;
    const urgent = polling && this.lastWasCall ? this.urgent(now, awaitsResult) : undefined;
    const yieldToReading = urgent !== undefined && urgent.due <= now - period;
    const call = yieldToReading ? undefined : this.takeCall(awaitsResult);
    this.lastWasCall = call !== undefined;
    return call ?? (polling ? this.nextPoll(now, awaitsResult, 0) : undefined);
  }

  /** Like `next` while no call waits, for a request that may leave up to `delay` ms from now. */
  nextPoll(now: number, awaitsResult: boolean, delay: number): Poll | undefined {
    const urgent = this.urgent(now, awaitsResult);
    if (urgent && this.priorityStreak++ < this.priority.length) return urgent;
    const hasRoom = this.priorityStreak > 0 || !this.isNearTick(now, delay);
    this.priorityStreak = 0;
    return (hasRoom ? this.nextOther(now, awaitsResult) : undefined) ?? urgent;
  }

  /** The next point of the grid at which a poll is due. */
  wakeTime(now: number): number {
    const period = this.environment.settings.priorityInterval;
    let due = this.ready.length > 0 ? now : this.othersDue;
    for (const poll of this.priority) due = Math.min(due, poll.due);
    return Math.max(Math.ceil(due / period) * period, this.nextTick(now));
  }

  nextTick(now: number): number {
    const period = this.environment.settings.priorityInterval;
    return (Math.floor(now / period) + 1) * period;
  }

  private takeCall(awaitsResult: boolean): Call | undefined {
    if (this.calls.length === 0) return undefined;
    const index = this.calls.findIndex((call) => !(call.longRunning && awaitsResult));
    return index < 0 ? undefined : this.calls.splice(index, 1)[0];
  }

  /** The priority poll that has been due longest. */
  private urgent(now: number, awaitsResult: boolean): Poll | undefined {
    this.sort();
    let found: Poll | undefined;
    for (const poll of this.priority) {
      if (maySend(poll, now, awaitsResult) && (!found || poll.due < found.due)) found = poll;
    }
    return found;
  }

  private nextOther(now: number, awaitsResult: boolean): Poll | undefined {
    for (let last; (last = this.ready.at(-1)) && last.due > now; this.ready.pop()) {
      this.rescheduled(last);
    }
    if (this.othersDue <= (this.ready.at(-1)?.due ?? now)) this.searchOthers(now);
    return this.ready.findLast((poll) => maySend(poll, now, awaitsResult));
  }

  private searchOthers(now: number): void {
    this.ready = [];
    this.othersDue = Infinity;
    for (const poll of this.others) {
      if (poll.due <= now) this.ready.push(poll);
      else if (poll.due < this.othersDue) this.othersDue = poll.due;
    }
    this.ready.sort((a, b) => a.due - b.due || 0).reverse();
  }

  private isNearTick(now: number, delay: number): boolean {
    const { priorityInterval: period, priorityMargin } = this.environment.settings;
    const margin = Math.min(priorityMargin, period / 4);
    return this.priority.length > 0 && period - (now % period) < margin + delay;
  }

  private sort(): void {
    if (this.sorted) return;
    const all = [...this.polls.values()];
    this.priority = all.filter(({ pace }) => pace === 'priority');
    this.others = all.filter(({ pace }) => pace !== 'priority');
    this.ready = [];
    this.othersDue = 0;
    this.sorted = true;
  }
}

const maySend = (poll: Poll, now: number, awaitsResult: boolean): boolean =>
  poll.due <= now && !(awaitsResult && poll.command.longRunning);
