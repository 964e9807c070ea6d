import { isDeepStrictEqual } from 'node:util';
import { TimeoutError } from '../../mctp/requester';
import { type NsmClient, ResultTimeoutError } from '../../nsm/client';
import { DeviceError } from '../../nsm/codes';
import { queryDeviceIdentification } from '../../nsm/commands/discovery';
import { decodeResponse, encodeRequest, type EventMessage } from '../../nsm/message';
import type { Timer } from '../../system/clock';
import { DecodeError } from '../../wire';
import type { Counters } from '../counters';
import { resultCode } from '../counters/discovery';
import { pollingColumns } from '../counters/polling';
import type { Environment } from '../environment';
import { OfflineError } from '../errors';
import { Listeners } from '../listeners';
import { isUnsupported, Poll, type Watcher } from '../polling/poll';
import type { Call } from '../polling/queue';
import { Scheduler, type SchedulerOwner } from '../polling/scheduler';
import { Troubles } from '../troubles';
import { Capabilities } from './capabilities';
import type { Endpoint } from './endpoint';

export type DeviceState = 'discovering' | 'online' | 'unresponsive' | 'offline';

/** What a device says it is, before any mapping. */
export interface Identity {
  readonly deviceType: number;
  readonly instance: number;
}

const retryPause = 250;
/** How soon a device is asked again about a priority command that it does not list. */
const priorityRecheck = 1500;
/** Rediscovery events closer together than this are served as one. */
const rediscoveryGap = 1000;

export const notListed = new Error('the device does not list it');

/** The life of one endpoint. It shares no queue, timer or state with any other. */
export class Device implements SchedulerOwner {
  state: DeviceState = 'offline';
  identity: Identity | undefined;
  identifiedAt = 0;
  /** The step of discovery that fails, while one does. */
  obstacle: { readonly step: 'ping' | 'identity'; readonly error: Error } | undefined;
  /** Online, and every poll has been tried once. */
  settled = false;
  readonly scheduler: Scheduler;
  readonly capabilities: Capabilities;
  readonly troubles: Troubles;
  /** Its state, identity, command lists or `settled` changed. */
  readonly changes = new Listeners();
  readonly events = new Listeners<[EventMessage]>();

  private readonly retry: Timer;
  private readonly rediscovery: Timer;
  private rediscoveredAt = -Infinity;
  private readonly review: Timer;
  private suspectedAt = -Infinity;
  private reviewedAt = -Infinity;

  constructor(
    public endpoint: Endpoint,
    readonly client: NsmClient,
    readonly counters: Counters,
    private readonly environment: Environment,
  ) {
    this.scheduler = new Scheduler(client, this, counters.polling, environment);
    this.capabilities = new Capabilities(this.scheduler, () => this.changes.emit());
    this.troubles = new Troubles(this.name, environment);
    this.retry = environment.clock.timer(() => this.discover());
    this.rediscovery = environment.clock.timer(() => this.readAgain());
    this.review = environment.clock.timer(() => this.readOnceAgain());
    counters.discovery.signal('added');
    this.follow(endpoint);
  }

  get name(): string {
    return this.client.peer.name;
  }

  /** Takes the latest word on its endpoint. */
  follow(endpoint: Endpoint): void {
    const localEidChanged = endpoint.localEid !== this.endpoint.localEid;
    if (endpoint.online !== this.endpoint.online) {
      this.counters.discovery.signal('available', Number(endpoint.online));
    }
    this.endpoint = endpoint;
    if (endpoint.online && this.state === 'offline') {
      this.enter('discovering');
      this.retry.after(0);
    } else if (!endpoint.online && this.state !== 'offline') {
      this.enter('offline');
    } else if (localEidChanged) {
      this.changes.emit();
    }
  }

  close(): void {
    this.counters.discovery.signal('removed');
    this.enter('offline');
    this.troubles.close();
  }

  /** Returns the function that ends the watch. */
  watch(watcher: Watcher): () => void {
    const poll = this.scheduler.add(watcher);
    this.settled = false;
    return () => {
      this.scheduler.queue.remove(watcher, poll);
      if (poll.watchers.length === 0) this.troubles.forget(poll);
    };
  }

  /** Reads the command lists and every value again; the old values stay meanwhile. */
  rediscover(): void {
    this.rediscovery.at(this.rediscoveredAt + rediscoveryGap);
  }

  /** Like `rediscover`, and not settled until every poll has been tried again. */
  unsettle(): void {
    for (const poll of this.scheduler.queue.polls.values()) poll.attempted = false;
    this.settled = false;
    this.readAgain();
    this.changes.emit();
  }

  admits(poll: Poll, now: number): boolean {
    const listed = this.capabilities.includes(poll.command);
    if (listed) return true;
    if (listed === false) {
      const { roundRobinInterval } = this.environment.settings;
      const recheck = poll.pace === 'priority' ? priorityRecheck : roundRobinInterval;
      if (poll.error !== notListed) this.giveUp(poll);
      this.capabilities.doubt(poll.command, now + recheck);
      poll.attempted = true;
      poll.due = now + recheck;
      this.checkSettled();
    } else {
      // The list restarts the poll when it arrives.
      poll.due = Infinity;
    }
    return false;
  }

  finished(job: Poll | Call, error: Error | undefined): void {
    if (!(job instanceof Poll) || this.state !== 'online') return;
    if (job.pace === 'static') this.counters.discovery.polled(job, error);
    if (error) {
      this.environment.log.debug(`${this.name}: ${job.command.name} failed: ${error.message}`);
      const kind = job.pace === 'priority' ? 'priority polls' : 'polls';
      this.troubles.raise(job, `${kind} fail with ${causeOf(error)}`, detailOf(job, error));
      const { clock } = this.environment;
      if (isUnsupported(error) && job.pace === 'priority') {
        this.capabilities.doubt(job.command, clock.now() + priorityRecheck);
      }
      const isLost = error instanceof TimeoutError && !(error instanceof ResultTimeoutError);
      if (isLost && (job.answeredAt ?? -Infinity) > this.suspectedAt) void this.suspectReset();
    } else {
      this.troubles.clear(job);
    }
    this.checkSettled();
  }

  silent(error: Error): void {
    this.troubles.raise(this, 'no answer', error.message);
    this.enter('unresponsive');
    this.obstacle = { step: 'ping', error };
    this.retry.after(0);
  }

  private giveUp(poll: Poll): void {
    poll.lose(notListed);
    const kind = poll.pace === 'priority' ? 'priority commands' : 'commands';
    this.troubles.raise(poll, `configured ${kind} are not listed`, `first: ${poll.command.name}`);
  }

  private checkSettled(): void {
    if (this.settled) return;
    const isWaiting = ({ attempted, command }: Poll): boolean =>
      !attempted && (this.capabilities.includes(command) !== undefined || !this.capabilities.known);
    for (const poll of this.scheduler.queue.polls.values()) if (isWaiting(poll)) return;
    this.settled = true;
    this.changes.emit();
  }

  private discover(): void {
    this.scheduler.ping((error) => {
      this.counters.discovery.step('ping', resultCode(error));
      if (error) this.tryAgain('ping', 'no answer', error);
      else void this.identify();
    });
  }

  private async identify(): Promise<void> {
    try {
      const identity = await this.askIdentity();
      if (this.state === 'offline') return;
      this.identity = identity;
    } catch (error) {
      if (error instanceof OfflineError) return;
      this.counters.discovery.step('identity', resultCode(error as Error));
      this.tryAgain(
        'identity',
        `identification fails with ${causeOf(error as Error)}`,
        error as Error,
      );
      return;
    }
    this.counters.discovery.step('identity', 0);
    this.identifiedAt = this.environment.clock.now();
    this.troubles.clear(this);
    this.enter('online');
  }

  /** A lost reply may be the only sign that the device was reset, or that another has its EID. */
  private async suspectReset(): Promise<void> {
    this.suspectedAt = this.environment.clock.now();
    this.review.at(this.reviewedAt + this.environment.settings.roundRobinInterval);
    const identity = await this.askIdentity().catch(() => this.identity);
    if (this.state !== 'online' || isDeepStrictEqual(identity, this.identity)) return;
    this.enter('discovering');
    this.retry.after(0);
  }

  /** Renews what a reset would have changed: command lists, inventory and event subscriptions. */
  private readOnceAgain(): void {
    this.reviewedAt = this.environment.clock.now();
    this.scheduler.restart(({ pace, error }) => pace === 'static' && !error);
  }

  private async askIdentity(): Promise<Identity> {
    const command = queryDeviceIdentification;
    const reply = await this.scheduler.call(encodeRequest(command, {}), false, 'static');
    return decodeResponse(command, reply);
  }

  private tryAgain(step: 'ping' | 'identity', cause: string, error: Error): void {
    this.obstacle = { step, error };
    this.troubles.raise(this, cause, error.message);
    this.retry.after(retryPause);
  }

  private readAgain(): void {
    this.rediscoveredAt = this.environment.clock.now();
    this.scheduler.restart();
  }

  private enter(state: DeviceState): void {
    this.environment.log.debug(`${this.name} is ${state}`);
    this.counters.discovery.moved(this.state === 'online', state === 'online');
    this.state = state;
    this.obstacle = undefined;
    this.settled = false;
    this.retry.cancel();
    this.rediscovery.cancel();
    this.review.cancel();
    if (state === 'online') {
      this.capabilities.forget();
      this.scheduler.start();
    } else {
      this.scheduler.stop(new OfflineError(`${this.name} is ${state}`));
    }
    this.client.onEvent = state === 'online' ? (event) => this.hear(event) : undefined;
    this.changes.emit();
  }

  private hear(event: EventMessage): void {
    this.counters.polling.add(pollingColumns.Event, this.environment.clock.now());
    this.events.emit(event);
  }
}

/** The same words for every failure of one kind, so that it is logged once. */
function causeOf(error: Error): string {
  if (error instanceof DeviceError) return error.message;
  if (error instanceof DecodeError) return 'malformed replies';
  if (error instanceof RangeError) return 'values out of range';
  return error instanceof TimeoutError ? 'timeouts' : `${error.name}s`;
}

function detailOf({ command }: Poll, error: Error): string {
  return `first: ${command.name}${error instanceof DeviceError ? '' : `: ${error.message}`}`;
}
