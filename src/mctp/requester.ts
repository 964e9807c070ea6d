import type { Clock, Timer } from '../system/clock';
import type { Arrival } from '../system/packet-socket';
import { Chain } from './chain';
import { type IdRange, instanceIdIn, InstanceIds } from './instance-ids';
import { type Channel, type Success, type Transport, TransportError } from './transport';

export class TimeoutError extends Error {
  override readonly name = 'TimeoutError';
}

/** All that the requester knows of a protocol. */
export interface Protocol {
  readonly messageType: number;
  /** The byte whose low five bits hold the instance id. */
  readonly instanceIdOffset: number;
  /** Whether `message` is a reply of the kind that `request` expects, instance id aside. */
  answers(request: Buffer, message: Buffer): boolean;
  /** Without this, requests are not chained. */
  readonly success?: Success;
}

/** Sees every message, `age` ms after it passed, for `-v` and the recorder. `body` is only lent. */
export type Tap = (
  direction: 'tx' | 'rx',
  eid: number,
  body: Buffer,
  tag?: number,
  age?: number,
) => void;

export interface RequesterOptions {
  readonly clock: Clock;
  readonly ids: IdRange;
  readonly tap?: Tap;
}

/** Called once, never from inside `send`. A reply is only lent. */
export type ReplyHandler = (outcome: Buffer | Error) => void;

/** A timer this late means that the process was paused, which is not the device's fault. */
const pauseThreshold = 250;

/** Matches the replies of one protocol on one transport to their requests. */
export class Requester {
  readonly channel: Channel;
  /** How many peers await a reply. */
  inFlight = 0;
  private readonly peers = new Map<number, Peer>();

  constructor(
    readonly transport: Transport,
    readonly protocol: Protocol,
    readonly options: RequesterOptions,
  ) {
    this.channel = transport.open(protocol.messageType, (eid, body, tag, arrival) => {
      options.tap?.('rx', eid, body, tag, arrival?.age);
      const peer = this.peers.get(eid);
      if (peer && !peer.offer(body, arrival)) peer.onOther?.(body, tag);
    });
  }

  peer(eid: number): Peer {
    const peer = this.peers.get(eid) ?? new Peer(this, eid);
    this.peers.set(eid, peer);
    return peer;
  }

  close(): void {
    for (const peer of this.peers.values()) peer.abandon();
    this.channel.close();
  }
}

/** One endpoint, with its own ids, its own timer and at most one request in flight. */
export class Peer {
  /** Takes whatever is not the awaited reply: events, late replies and noise. */
  onOther: ((body: Buffer, tag: number) => void) | undefined;
  /** The id of the latest request. */
  instanceId = 0;
  /** How long the latest reply took. */
  latency = 0;
  readonly ids: InstanceIds;
  readonly chain: Chain;
  readonly clock: Clock;

  private readonly timer: Timer;
  private request: Buffer | undefined;
  private handler: ReplyHandler | undefined;
  private sendError: Error | undefined;
  private timeout = 0;
  private deadline = 0;
  private sentAt = 0;

  constructor(
    private readonly requester: Requester,
    readonly eid: number,
  ) {
    this.clock = requester.options.clock;
    this.ids = new InstanceIds(requester.options.ids);
    this.chain = new Chain(requester.channel, requester.protocol, eid, this.ids);
    this.timer = this.clock.timer(() => this.expire());
  }

  get transportName(): string {
    return this.requester.transport.name;
  }

  get name(): string {
    return `EID ${this.eid} on ${this.transportName}`;
  }

  get idle(): boolean {
    return this.handler === undefined;
  }

  /**
   * Stamps a fresh instance id into `request` and sends it, unless the chain has done that. The
   * peer must be idle.
   */
  send(request: Buffer, timeout: number, handler: ReplyHandler): void {
    if (!this.idle) throw new Error(`${this.name} already has a request in flight`);
    const now = this.clock.now();
    const { protocol, options } = this.requester;
    if (this.chain.claim(request, now)) {
      this.sentAt += this.latency;
      options.tap?.('tx', this.eid, request, undefined, now - this.sentAt);
    } else {
      this.ids.stamp(request, protocol.instanceIdOffset, now);
      this.sentAt = now;
      this.sendError = this.post(request);
    }
    this.instanceId = instanceIdIn(request, protocol.instanceIdOffset);
    this.request = request;
    this.handler = handler;
    this.requester.inFlight++;
    this.timeout = timeout;
    this.deadline = this.sendError ? now : this.sentAt + timeout;
    this.timer.at(this.deadline);
  }

  /** `send` for callers off the polling path. */
  exchange(request: Buffer, timeout: number): Promise<Buffer> {
    return new Promise((resolve, reject) => {
      this.send(request, timeout, (outcome) => {
        if (outcome instanceof Error) reject(outcome);
        else resolve(Buffer.from(outcome));
      });
    });
  }

  /** Sends a message and awaits nothing. Returns why it could not be sent. */
  post(body: Buffer, replyTo?: number): TransportError | undefined {
    try {
      this.requester.channel.send(this.eid, body, replyTo);
    } catch (error) {
      if (error instanceof TransportError) return error;
      throw error;
    }
    this.requester.options.tap?.('tx', this.eid, body, replyTo);
    return undefined;
  }

  /** Delivers what has already arrived, so that no timeout is declared over an unread reply. */
  drain(): void {
    this.requester.channel.drain();
  }

  /** Forgets the request in flight; its handler is never called. */
  abandon(): void {
    if (!this.idle && !this.sendError) this.ids.holdBack(this.instanceId, this.clock.now());
    this.chain.abandon(this.clock.now());
    this.finish();
  }

  /** Settles the request in flight if `body` is its reply. */
  offer(body: Buffer, arrival?: Arrival): boolean {
    const { protocol } = this.requester;
    const id = instanceIdIn(body, protocol.instanceIdOffset);
    if (!this.request || id !== this.instanceId || !protocol.answers(this.request, body))
      return false;
    this.latency = Math.max(this.clock.now() - (arrival?.age ?? 0) - this.sentAt, 0);
    this.chain.advance(id, arrival?.continued ?? false);
    this.finish()?.(body);
    return true;
  }

  private finish(): ReplyHandler | undefined {
    const { handler } = this;
    if (handler) this.requester.inFlight--;
    this.request = this.handler = undefined;
    this.timer.cancel();
    return handler;
  }

  private expire(): void {
    const { instanceId, sendError } = this;
    if (sendError) {
      this.chain.advance(instanceId, false);
      this.finish()?.(sendError);
      return;
    }
    this.drain();
    if (this.idle || this.instanceId !== instanceId) return;
    const now = this.clock.now();
    if (now - this.deadline > pauseThreshold) {
      this.deadline = now + Math.min(this.timeout, pauseThreshold);
      this.timer.at(this.deadline);
      return;
    }
    this.ids.holdBack(instanceId, now);
    this.chain.advance(instanceId, false);
    this.finish()?.(new TimeoutError(`no reply from ${this.name} within ${this.timeout} ms`));
  }
}
