import type { Clock } from '../../system/clock';
import type { Role } from '../transport';
import type { Codec } from './codec';

/** An open device. No call blocks. */
export interface Port {
  readonly codec: Codec;
  /**
   * Queues the frames of one message.
   * @throws if they cannot be queued.
   */
  write(frames: readonly Buffer[], isAnswer: boolean): void;
  /** Reads what has already arrived. */
  drain(): void;
  close(): void;
}

/** What a port is given, and what it tells. */
export interface PortContext {
  readonly clock: Clock;
  readonly role: Role;
  readonly mtu: number;
  /** Takes what was read. Returns whether it was a message, a part of one, or dropped. */
  readonly receive: (input: Buffer) => 'message' | 'part' | 'dropped';
  /** The bus did not take a message. */
  readonly unsent: () => void;
  /** The device has failed, and is to be closed and opened again. */
  readonly lost: (cause: unknown) => void;
}

/** One way to carry MCTP ourselves. */
export interface Binding {
  /** The addresses at which a bus owner looks for endpoints. */
  readonly peers: readonly number[];
  readonly defaultMtu?: number;
  open(context: PortContext): Port | Promise<Port>;
}

/** The one peer of a link with two ends. */
export const farEnd = [0] as const;
