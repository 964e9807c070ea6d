import { type Peer, type ReplyHandler, TimeoutError } from '../mctp/requester';
import type { Timer } from '../system/clock';
import { DecodeError, readPages } from '../wire';
import type { Command } from './command';
import * as nsm from './message';

export interface Timeouts {
  readonly response: number;
  /** From the acceptance of a long-running command to its result. */
  readonly longRunning: number;
}

export const defaultTimeouts: Timeouts = { response: 2000, longRunning: 3000 };

/** The device accepted a command and never sent its result. */
export class ResultTimeoutError extends TimeoutError {}

interface Accepted {
  readonly request: Buffer;
  readonly instanceId: number;
  readonly handler: ReplyHandler;
  readonly timer: Timer;
}

/** Speaks NSM to one endpoint: long-running results, pages and events, on top of the requester. */
export class NsmClient {
  onEvent: ((event: nsm.EventMessage) => void) | undefined;
  /** A command was accepted, so ordinary requests may go out while its result is awaited. */
  onAccepted: (() => void) | undefined;
  /** A reply came that nothing awaits: a sign of life from a slow device. */
  onLateReply: (() => void) | undefined;

  private readonly accepted = new Set<Accepted>();
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    readonly peer: Peer,
    readonly timeouts: Timeouts = defaultTimeouts,
  ) {
    peer.onOther = (body, tag) => this.receive(body, tag);
  }

  /** A device runs one long-running command at a time. */
  get awaitsResult(): boolean {
    return this.accepted.size > 0;
  }

  /** Hands over the final response, however it arrives. The peer must be idle. */
  send(request: Buffer, handler: ReplyHandler, timeout = this.timeouts.response): void {
    this.peer.send(request, timeout, (outcome) => {
      if (outcome instanceof Error || !nsm.isAccepted(outcome)) handler(outcome);
      else this.awaitResult(request, handler);
    });
  }

  /** `send` for callers off the polling path. Calls take turns. */
  exchange(request: Buffer): Promise<Buffer> {
    const start = (): Promise<Buffer> =>
      new Promise((resolve, reject) => {
        this.send(request, (outcome) => {
          if (outcome instanceof Error) reject(outcome);
          else resolve(Buffer.from(outcome));
        });
      });
    const response = this.turn.then(start, start);
    this.turn = response;
    return response;
  }

  async call<Q, R>(command: Command<Q, R>, request: Q): Promise<R> {
    return nsm.decodeResponse(command, await this.exchange(nsm.encodeRequest(command, request)));
  }

  callPages<Q, R>(command: Command<Q, R>, first: Q): Promise<R[]> {
    return readPages(command, first, (request) => this.call(command, request));
  }

  /** Forgets all that is awaited; no handler is called. */
  abandon(): void {
    this.peer.abandon();
    for (const { timer } of this.accepted) timer.cancel();
    this.accepted.clear();
  }

  private awaitResult(request: Buffer, handler: ReplyHandler): void {
    const { peer, timeouts } = this;
    const timer = peer.clock.timer(() => {
      peer.drain();
      if (!this.accepted.delete(accepted)) return;
      const problem = `accepted the command, but sent no result within ${timeouts.longRunning} ms`;
      handler(new ResultTimeoutError(`${peer.name} ${problem}`));
    });
    const accepted: Accepted = { request, instanceId: peer.instanceId, handler, timer };
    peer.ids.holdBack(peer.instanceId, peer.clock.now());
    timer.after(timeouts.longRunning);
    this.accepted.add(accepted);
    this.onAccepted?.();
  }

  private receive(body: Buffer, tag: number): void {
    const kind = nsm.kindOf(body);
    if (kind === 'response') this.onLateReply?.();
    if (kind !== 'event') return;
    const event = unlessMalformed(() => nsm.decodeEvent(body));
    if (!event) return;
    const isResult = nsm.isResult(event);
    // Another client's events and results are for that client to acknowledge.
    const isOurs = isResult ? this.takeResult(event) : this.onEvent !== undefined;
    if (isOurs && event.wantsAcknowledgement) this.peer.post(nsm.encodeAcknowledgement(event), tag);
    if (!isResult) this.onEvent?.(event);
  }

  private takeResult(event: nsm.EventMessage): boolean {
    const response = unlessMalformed(() => nsm.decodeResult(event));
    if (!response || nsm.isAccepted(response)) return false;
    for (const accepted of this.accepted) {
      const { request, instanceId, timer, handler } = accepted;
      if (instanceId !== nsm.instanceIdOf(response)) continue;
      if (!nsm.nsmProtocol.answers(request, response)) continue;
      this.accepted.delete(accepted);
      timer.cancel();
      this.peer.ids.release(instanceId);
      handler(response);
      return true;
    }
    // A result can overtake its acceptance, and then it is the reply itself.
    return this.peer.offer(response);
  }
}

function unlessMalformed<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof DecodeError) return undefined;
    throw error;
  }
}
