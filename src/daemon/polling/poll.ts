import { completionCodes, DeviceError } from '../../nsm/codes';
import type { Command } from '../../nsm/command';
import { decodeResponse } from '../../nsm/message';
import type { Timer } from '../../system/clock';
import type { Environment } from '../environment';

/** The polling classes, fastest first. */
const paces = ['priority', 'gpm', 'longRunning', 'roundRobin', 'static'] as const;
export type Pace = (typeof paces)[number];

/** One feature's interest in one request. */
export interface Watcher<Response = unknown> {
  readonly command: Command<unknown, Response>;
  readonly request: Buffer;
  readonly pace: Pace;
  /** It has had news from elsewhere, so it needs the next reply even if that is a repeat. */
  readonly overtaken?: boolean;
  /** The current response, if it keeps one. */
  readonly latest?: Response | undefined;
  /** May be skipped while the device repeats the same bytes. */
  value(response: Response): void;
  /** There is no current value any more. */
  lost?(error: Error): void;
}

const isOvertaken = ({ overtaken }: Watcher): boolean => overtaken === true;

const firstBackoff = 500;
/** A read-once item is refused while the device boots, and is wanted soon after. */
const longestRefusalBackoff = 4000;

/** One request, shared by all who watch it. It knows when it is next due. */
export class Poll {
  readonly watchers: Watcher[] = [];
  pace: Pace = 'static';
  due = 0;
  /** It has been through the queue since the last discovery, whatever came of it. */
  attempted = false;
  /** Why it has no current value. */
  error: Error | undefined;
  answeredAt: number | undefined;
  /** When the request in flight was due. */
  wantedAt = 0;
  /** The latest reply to a poll that is not a priority one, from its fourth byte on, for captures. */
  keptReply: string | undefined;
  repliedAt = 0;

  private takenFrom = 0;
  private failures = 0;
  private lastReply: string | undefined;
  private expiry: Timer | undefined;

  constructor(
    readonly command: Command,
    readonly request: Buffer,
    private readonly environment: Environment,
  ) {}

  /** The time from one request to the next. */
  get interval(): number {
    return this.pace === 'static' ? Infinity : this.environment.settings[intervalOf[this.pace]];
  }

  add(watcher: Watcher): void {
    this.watchers.push(watcher);
    this.choosePace();
    this.due = 0;
    this.lastReply = undefined;
  }

  remove(watcher: Watcher): void {
    this.watchers.splice(this.watchers.indexOf(watcher), 1);
    this.choosePace();
    if (this.watchers.length === 0) this.stopExpiry();
  }

  /** Makes it due at once, and passes on the next reply even if nothing in it changed. */
  restart(): void {
    this.due = this.failures = 0;
    this.lastReply = undefined;
  }

  /** It is being sent, and is not due again until that has ended. */
  take(now: number): void {
    this.wantedAt = this.due > 0 ? this.due : now;
    this.takenFrom = this.due;
    this.due = Infinity;
  }

  /** It was taken, and not sent after all. */
  putBack(): void {
    this.due = Math.min(this.due, this.takenFrom);
  }

  /** Passes a reply to the watchers. Returns what was wrong with it, if anything. */
  answered(reply: Buffer, sentAt: number): Error | undefined {
    this.stopExpiry();
    this.repliedAt = sentAt;
    const error = this.deliver(reply);
    if (error) {
      this.failed(error, sentAt);
      return error;
    }
    this.attempted = true;
    this.failures = 0;
    this.error = undefined;
    this.answeredAt = sentAt;
    this.due = this.nextAfter(sentAt);
    return undefined;
  }

  /** It was refused, or its reply was useless. */
  failed(error: Error, now: number): void {
    this.attempted = true;
    this.lose(error);
    if (this.pace !== 'static') this.due = this.nextAfter(now);
    else if (isUnsupported(error)) this.due = Infinity;
    else this.due = now + Math.min(firstBackoff * 2 ** this.failures++, longestRefusalBackoff);
  }

  /** The device is alive, but gave no reply. The values stay until the retries are used up. */
  ignored(error: Error, sentAt: number): void {
    const { clock, settings } = this.environment;
    const { retries, responseTimeout, roundRobinInterval } = settings;
    const spent = ++this.failures - retries;
    this.attempted = true;
    if (spent > 0) {
      this.lose(error);
      // Each further try holds up the device's other readings for a whole timeout.
      const backoff = Math.min(responseTimeout * 2 ** spent, roundRobinInterval);
      this.due = clock.now() + Math.max(backoff, responseTimeout);
      return;
    }
    this.due = clock.now();
    if (this.expiry) return;
    // The retries may queue behind those of other commands; the values do not wait for that.
    this.expiry = clock.timer(() => this.lose(error));
    this.expiry.at(sentAt + responseTimeout * (retries + 0.5));
  }

  lose(error: Error): void {
    this.stopExpiry();
    this.lastReply = undefined;
    this.error = error;
    for (const watcher of this.watchers) watcher.lost?.(error);
  }

  private deliver(reply: Buffer): Error | undefined {
    if (this.pace !== 'priority') {
      // Most slow readings never change, and comparing is far cheaper than decoding.
      const bytes = reply.toString('latin1', 3);
      if (bytes === this.lastReply && !this.watchers.some(isOvertaken)) return undefined;
      this.lastReply = this.keptReply = bytes;
    }
    let decodedFor: Command | undefined;
    let response: unknown;
    try {
      for (const watcher of this.watchers) {
        if (watcher.command !== decodedFor) response = decodeResponse(watcher.command, reply);
        decodedFor = watcher.command;
        watcher.value(response);
      }
    } catch (error) {
      return error as Error;
    }
    return undefined;
  }

  private nextAfter(time: number): number {
    if (this.pace === 'static') return Infinity;
    const period = this.environment.settings.priorityInterval;
    // Rounded down to the grid: all devices wake together, and no interval is ever exceeded.
    const ticks = Math.max(Math.floor(this.interval / period), 1);
    return (Math.floor(time / period) + ticks) * period;
  }

  private choosePace(): void {
    const fastest = paces.find((pace) => this.watchers.some((watcher) => watcher.pace === pace));
    const isSlow = this.command.longRunning && fastest !== 'static';
    this.pace = isSlow ? 'longRunning' : (fastest ?? 'static');
  }

  private stopExpiry(): void {
    this.expiry?.cancel();
    this.expiry = undefined;
  }
}

const intervalOf = {
  priority: 'priorityInterval',
  gpm: 'gpmInterval',
  longRunning: 'longRunningInterval',
  roundRobin: 'roundRobinInterval',
} as const;

export function isUnsupported(error: Error): boolean {
  return (
    error instanceof DeviceError && error.completionCode === completionCodes.unsupportedCommand
  );
}
