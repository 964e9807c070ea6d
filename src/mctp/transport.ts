import type { Clock } from '../system/clock';
import type { Arrival } from '../system/packet-socket';

/** Set in a tag when the sender started the exchange: a request or an event. */
export const tagOwner = 0x08;

/** The tag that answers a message which came with `tag`. */
export const replyTag = (tag: number): number => tag & 0x07;

/** With its type byte. Linux has the same limit. */
export const longestMessage = 0x10000;

/** A link that is down, or a message that it would not take. */
export class TransportError extends Error {
  override readonly name = 'TransportError';
}

export function checkSize(transport: string, body: Buffer): void {
  if (body.length < longestMessage) return;
  throw new TransportError(`${transport}: a message holds at most ${longestMessage} bytes`);
}

/**
 * Takes a whole message without its MCTP type byte. `body` is only lent: it may be overwritten
 * once the call returns. Only a channel that runs chains gives `arrival`.
 */
export type Receiver = (eid: number, body: Buffer, tag: number, arrival?: Arrival) => void;

/** A mask and bits for each byte that starts a successful reply: it is `request & mask | bits`. */
export type Success = Uint8Array;

/** The messages of one MCTP type on one transport. No call blocks or delivers re-entrantly. */
export interface Channel {
  /**
   * Starts an exchange, or answers the message that came with `replyTo` as its tag. It is done
   * with `body` when it returns.
   * @throws TransportError
   */
  send(eid: number, body: Buffer, replyTo?: number): void;
  /**
   * The first request is in flight. Each of the others is sent once the one before has succeeded.
   * Any other message from `eid` ends the chain, as do `time` milliseconds and the next call.
   */
  chain?(eid: number, requests: readonly Buffer[], success: Success, time: number): void;
  /** Delivers whatever has already arrived. The one call that reaches the receiver directly. */
  drain(): void;
  close(): void;
}

/** A peer that a transport found by itself, as the owner of its bus. */
export interface FoundEndpoint {
  readonly eid: number;
  readonly uuid?: string | undefined;
  readonly messageTypes: readonly number[];
}

/** A way to reach MCTP endpoints. It reconnects by itself until it is closed. */
export interface Transport {
  /** As `--transport` spells it. */
  readonly name: string;
  open(messageType: number, receiver: Receiver): Channel;
  /** Resolves when the channels opened so far can send; rejects with why they cannot. */
  ready(): Promise<void>;
  /** Only on links that have no control daemon. Gives the whole list now, and at each change. */
  watchEndpoints?(listener: (endpoints: readonly FoundEndpoint[], localEid: number) => void): void;
  /** On the same links: how many frames and messages were dropped so far, by cause. */
  readonly dropped?: Readonly<Record<string, number>>;
  close(): void;
}

/** The daemon takes events; a tool leaves them to it; a device plays the far end. */
export type Role = 'daemon' | 'tool' | 'device';

export interface TransportOptions {
  readonly clock: Clock;
  readonly role: Role;
  /** The link went down, with a cause that names the transport, or it came back. */
  readonly report?: (problem: string | undefined) => void;
  /** Told now and then of frames that a noisy link has dropped. */
  readonly warn?: (text: string) => void;
  /** Who we are, where no control daemon or kernel says so. */
  readonly identity?: { readonly eid?: number; readonly uuid?: string };
}
