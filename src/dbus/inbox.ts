import { addon } from '../system/addon';
import { fixedHeaderSize, Kind, measure, Message } from './message';
import { closeAll, maxMessageSize } from './outbox';

/** The most that a call or a signal may hold. A reply, which we asked for, may be larger. */
export const maxUnsolicitedSize = 256 * 1024;
const restingCapacity = 16 * 1024;

/** Cuts the bytes from the socket into messages. An oversized one is never held in memory. */
export class Inbox {
  private readonly resting = Buffer.allocUnsafeSlow(restingCapacity);
  private bytes: Buffer = this.resting;
  private start = 0;
  private end = 0;
  /** How many bytes must be there before `next` can go on. */
  private needed = fixedHeaderSize;
  private skipping = 0;
  private readonly descriptors: number[] = [];

  /** Reads once, after `next` has run dry. Gives the count: 0 at the end, undefined if none came. */
  receiveFrom(socket: number): number | undefined {
    const target = this.needed > restingCapacity ? this.holding(this.needed) : this.resting;
    if (target !== this.bytes || this.start > 0) {
      this.end = this.bytes.copy(target, 0, this.start, this.end);
      this.start = 0;
      this.bytes = target;
    }
    const room = target.subarray(this.end, this.skipping || undefined);
    const count = addon().receive(socket, room, this.descriptors);
    if (this.skipping) {
      this.skipping -= count ?? 0;
      closeAll(this.descriptors);
    } else this.end += count ?? 0;
    return count;
  }

  private holding(size: number): Buffer {
    return this.bytes.length === size ? this.bytes : Buffer.allocUnsafeSlow(size);
  }

  /** The next whole message. Of an oversized one there is only the header. */
  next(): { message: Message; oversized: boolean } | undefined {
    const available = this.end - this.start;
    this.needed = fixedHeaderSize;
    if (available < fixedHeaderSize) return undefined;
    const bytes = this.bytes.subarray(this.start, this.end);
    const { kind, headerSize, size } = measure(bytes);
    const isReply = kind === Kind.reply || kind === Kind.error;
    const oversized = size > (isReply ? maxMessageSize : maxUnsolicitedSize);
    const wanted = oversized ? headerSize : size;
    if (wanted > maxUnsolicitedSize && oversized) {
      this.skip(size);
      return undefined;
    }
    if (available < wanted) {
      this.needed = wanted;
      return undefined;
    }
    const message = new Message(bytes.subarray(0, wanted), this.descriptors);
    if (oversized) this.skip(size);
    else this.start += size;
    return { message, oversized };
  }

  private skip(size: number): void {
    this.skipping = size - (this.end - this.start);
    this.start = this.end;
  }

  discard(): void {
    closeAll(this.descriptors);
  }
}
