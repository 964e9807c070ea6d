// The types of the addon's packets and frames, from native/mctp.
import { addon } from '../../system/addon';

const framings = ['serial', 'i2c', 'i3cController', 'i3cTarget', 'kcs', 'bare'] as const;
export type Framing = (typeof framings)[number];

export const dropKinds = [
  'badChecksum',
  'badFrame',
  'badHeader',
  'badSequence',
  'unfinished',
  'tooLong',
] as const;

export interface Message {
  /** The other end's address on I2C, and 0 on a link with two ends. */
  readonly peer: number;
  readonly source: number;
  readonly destination: number;
  readonly tag: number;
  /** From the type byte on. */
  readonly bytes: Buffer;
}

export interface Codec {
  encode(message: Message, firstSequence: number): Buffer[];
  /** Takes one frame, or any piece of a serial stream, and returns the messages that it completes. */
  decode(input: Uint8Array, now: number): Message[];
  /** What was dropped since the last call, in the order of `dropKinds`. Undefined for nothing. */
  takeDrops(): number[] | undefined;
}

/** What to put in the registers. `frame` is a finished write, which awaits `answer` or `fail`. */
export interface KcsStep {
  readonly state: number;
  readonly output?: number;
  readonly frame?: Buffer;
}

/** `answer` and `fail` return undefined unless the host waits. */
export interface KcsMachine {
  command(code: number): KcsStep;
  data(byte: number): KcsStep;
  answer(bytes: Uint8Array): KcsStep | undefined;
  fail(): KcsStep | undefined;
}

interface Bindings {
  Codec: new (framing: number, address: number, mtu: number) => Codec;
  Kcs: new () => KcsMachine;
}

const native = (): Bindings => addon() as unknown as Bindings;

/** `address` is our own on I2C, and the target's on I3C. `mtu` leaves out the packet's header. */
export function createCodec(framing: Framing, mtu: number, address = 0): Codec {
  return new (native().Codec)(framings.indexOf(framing), address, mtu);
}

export function createKcsMachine(): KcsMachine {
  return new (native().Kcs)();
}
