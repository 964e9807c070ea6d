import { chainTime } from '../../mctp/chain';
import { type NsmClient, ResultTimeoutError } from '../../nsm/client';
import { ping } from '../../nsm/commands/discovery';
import { encodeRequest, refusalIn } from '../../nsm/message';
import type { Timer } from '../../system/clock';
import { pollingColumns, type PollingCounters, type Purpose } from '../counters/polling';
import type { Environment } from '../environment';
import { BusyError } from '../errors';
import { Lineup } from './lineup';
import { Poll, type Watcher } from './poll';
import { type Call, Queue } from './queue';

/** What the scheduler asks of, and tells, the device that it serves. */
export interface SchedulerOwner {
  /** Whether `poll` may be sent. If not, the owner has moved its due time. */
  admits(poll: Poll, now: number): boolean;
  /** A request ended. `error` is set unless a poll delivered values or a call got a reply. */
  finished(job: Poll | Call, error: Error | undefined, latency: number): void;
  /** Neither a request nor the ping after it was answered. */
  silent(error: Error): void;
}

const callLimit = 64;
/** A command ignored for this many different requests in a row is ignored for all of them. */
const ignoredRequestLimit = 3;

/** Keeps one device busy with one request at a time. The polling path makes no promises. */
export class Scheduler {
  readonly queue: Queue;
  private readonly lineup: Lineup;
  private polling = false;
  private readonly timer: Timer;
  /** More than one only while a long-running result is awaited. */
  private readonly unsettled = new Set<Call>();
  private readonly ignored = new Set<Poll>();
  private latency = 0;
  private pumping = false;
  /** When the request in flight was sent, or the next is due. */
  private busyAt = Infinity;

  constructor(
    private readonly client: NsmClient,
    private readonly owner: SchedulerOwner,
    private readonly counters: PollingCounters,
    private readonly environment: Environment,
  ) {
    this.queue = new Queue(environment);
    this.lineup = new Lineup(this.queue);
    this.timer = environment.clock.timer(() => this.pump());
    client.onAccepted = () => this.pump();
    client.onLateReply = () => (this.latency = environment.settings.responseTimeout);
  }

  /** The ping limit, stretched for a device that has shown itself to be slow. */
  get pingTimeout(): number {
    const { pingTimeout, responseTimeout } = this.environment.settings;
    return Math.min(Math.max(pingTimeout, 1.5 * this.latency), responseTimeout);
  }

  /** True only through a fault of ours: a request and its ping both end within their time limits. */
  isStuck(now: number): boolean {
    return this.polling && now > this.busyAt + 3 * this.environment.settings.responseTimeout;
  }

  add(watcher: Watcher): Poll {
    const poll = this.queue.add(watcher);
    this.timer.after(0);
    return poll;
  }

  /** Brings a poll forward. */
  hasten(poll: Poll, due: number): void {
    if (due >= poll.due) return;
    poll.due = due;
    this.queue.rescheduled(poll);
    if (this.client.peer.idle && !this.pumping) this.timer.after(0);
  }

  /** Reads again all the polls that `select` picks. */
  restart(select: (poll: Poll) => boolean = () => true): void {
    for (const poll of this.queue.polls.values()) {
      if (!select(poll)) continue;
      poll.restart();
      this.queue.rescheduled(poll);
    }
    this.timer.after(0);
  }

  /** Gives a poll the reply that a call got for its request; without one, it is due at once. */
  offer(request: Buffer, reply: Buffer | undefined): void {
    const poll = this.queue.find(request);
    if (!poll) return;
    if (reply) poll.answered(reply, this.environment.clock.now());
    else poll.restart();
    this.queue.rescheduled(poll);
    this.pump();
  }

  /** Goes ahead of the polls, and is sent once: repeating a write is the caller's decision. */
  call(request: Buffer, longRunning = false, purpose: Purpose = 'client'): Promise<Buffer> {
    return new Promise((resolve, reject) => {
      if (this.queue.calls.length >= callLimit) {
        throw new BusyError(`${callLimit} requests already wait for ${this.client.peer.name}`);
      }
      const settle: Call['settle'] = (outcome) => {
        this.unsettled.delete(call);
        if (outcome instanceof Error) reject(outcome);
        else resolve(Buffer.from(outcome));
      };
      const call: Call = { request, longRunning, purpose, settle };
      this.unsettled.add(call);
      this.queue.calls.push(call);
      this.client.peer.chain.cut();
      this.pump();
    });
  }

  ping(done: (error: Error | undefined) => void): void {
    const sentAt = this.environment.clock.now();
    const timeout = this.pingTimeout;
    this.latency = 0;
    const handler = (outcome: Buffer | Error): void => {
      const now = this.environment.clock.now();
      if (!(outcome instanceof Error)) this.latency = now - sentAt;
      this.count('static', outcome instanceof Error ? outcome : refusalIn(outcome), now);
      done(outcome instanceof Error ? outcome : undefined);
    };
    this.client.peer.send(encodeRequest(ping, {}), timeout, handler);
  }

  start(): void {
    this.polling = true;
    this.busyAt = this.environment.clock.now();
    this.restart();
  }

  /** Ends all work at once: every call fails and every value goes. */
  stop(reason: Error): void {
    this.polling = false;
    const now = this.environment.clock.now();
    if (!this.client.peer.idle) this.counters.failed(reason, now);
    if (this.client.awaitsResult) this.counters.failed(reason, now);
    this.client.abandon();
    this.lineup.dissolve();
    this.timer.cancel();
    this.ignored.clear();
    this.queue.calls.length = 0;
    for (const call of this.unsettled) call.settle(reason);
    for (const poll of this.queue.polls.values()) {
      poll.attempted = false;
      poll.lose(reason);
    }
  }

  private pump(): void {
    if (this.pumping) return;
    this.pumping = true;
    const { client, queue } = this;
    const now = this.environment.clock.now();
    while (client.peer.idle) {
      const chained = client.peer.chain.sent && this.lineup.shift();
      if (!chained) this.lineup.dissolve();
      const job = chained ?? queue.next(now, this.polling, client.awaitsResult);
      if (!job) break;
      const isFreshPoll = job instanceof Poll && !chained;
      if (isFreshPoll) {
        if (!this.owner.admits(job, now)) continue;
        job.take(now);
      }
      this.busyAt = now;
      client.send(job.request, (outcome) => this.finish(job, outcome, now));
      if (isFreshPoll) this.chainAfter(job, now);
    }
    // Set while busy too, so that the clock's next wake-up is the tick and not a reply's deadline.
    if (this.polling) this.sleepUntil(client.peer.idle ? queue.wakeTime(now) : queue.nextTick(now));
    this.pumping = false;
  }

  /** Lets the polls that follow `first` go out without waking us, if the device is quick enough. */
  private chainAfter(first: Poll, now: number): void {
    const { peer, awaitsResult } = this.client;
    const isQuick = this.latency < chainTime && !first.command.longRunning;
    if (!isQuick || !peer.chain.isPossible || this.queue.calls.length > 0) return;
    const requests = this.lineup.fill(now, awaitsResult, (poll) => this.owner.admits(poll, now));
    peer.chain.start(first.request, requests, now);
  }

  private sleepUntil(time: number): void {
    if (this.client.peer.idle) this.busyAt = time;
    this.timer.at(time);
  }

  private finish(job: Poll | Call, outcome: Buffer | Error, sentAt: number): void {
    const now = this.environment.clock.now();
    const latency = now - sentAt;
    if (job instanceof Poll && job.pace === 'priority' && now - job.wantedAt > job.interval) {
      this.counters.add(pollingColumns.PriorityTimeExceeded, now);
    }
    if (outcome instanceof Error) {
      this.counters.failed(outcome, now);
      if (!(job instanceof Poll)) job.settle(outcome);
      if (this.polling && !(outcome instanceof ResultTimeoutError)) {
        this.probe(job, outcome, sentAt, latency);
        return;
      }
      if (job instanceof Poll) job.failed(outcome, sentAt);
      this.owner.finished(job, outcome, latency);
    } else if (job instanceof Poll) {
      if (!job.command.longRunning) this.counters.time((this.latency = this.client.peer.latency));
      if (this.ignored.size > 0) this.forgiveCommandOf(job);
      // A read asked for while this one was under way must not be lost to its older answer.
      const askedAgain = job.due;
      const error = job.answered(outcome, sentAt);
      job.due = Math.min(job.due, askedAgain);
      this.count(job.pace, error, now);
      this.owner.finished(job, error, latency);
    } else {
      this.count(job.purpose, refusalIn(outcome), now);
      job.settle(outcome);
      this.owner.finished(job, undefined, latency);
    }
    if (job instanceof Poll) this.queue.rescheduled(job);
    this.pump();
  }

  private count(purpose: Purpose, error: Error | undefined, now: number): void {
    if (error) this.counters.failed(error, now);
    else this.counters.succeeded(purpose, now);
  }

  /** A ping tells a device that is gone from one that ignores a command. */
  private probe(job: Poll | Call, error: Error, sentAt: number, latency: number): void {
    this.lineup.dissolve();
    this.ping((pingError) => {
      if (pingError) this.owner.silent(error);
      else if (job instanceof Poll) this.backOff(job, error, sentAt);
      this.owner.finished(job, error, latency);
      this.pump();
    });
  }

  private backOff(poll: Poll, error: Error, sentAt: number): void {
    poll.ignored(error, sentAt);
    this.queue.rescheduled(poll);
    if (poll.pace === 'priority') return;
    this.ignored.add(poll);
    const sameCommand = (other: Poll): boolean => isSameCommand(poll, other);
    if ([...this.ignored].filter(sameCommand).length < ignoredRequestLimit) return;

    // Waiting out a timeout for each of, say, 18 ports would hold up the priority readings.
    const { clock, settings } = this.environment;
    const resumeAt = clock.now() + settings.roundRobinInterval;
    for (const other of this.queue.polls.values()) {
      if (!sameCommand(other) || other.pace === 'priority' || other.due > resumeAt) continue;
      other.attempted = true;
      other.lose(error);
      other.due = resumeAt + (this.ignored.has(other) ? settings.priorityInterval : 0);
    }
  }

  private forgiveCommandOf(poll: Poll): void {
    for (const other of this.ignored) if (isSameCommand(poll, other)) this.ignored.delete(other);
  }
}

function isSameCommand({ command: a }: Poll, { command: b }: Poll): boolean {
  return a.messageType === b.messageType && a.code === b.code;
}
