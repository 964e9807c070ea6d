import { closeSync, openSync } from 'node:fs';
import { addon } from '../system/addon';
import { limitsExceeded } from './errors';
import { finishMessage } from './message';
import { noDescriptor } from './values';
import { Writer } from './writer';

/** The system bus disconnects whoever exceeds either of these. */
export const maxMessageSize = 32 * 2 ** 20;
const maxMessageDescriptors = 16;

const restingCapacity = 16 * 1024;
const congestedBytes = 128 * 1024;
const congestedAttachments = 32;
const shrinkAfter = 5000;

interface Attachment {
  offset: number;
  readonly descriptors: number[];
}

export function closeAll(descriptors: number[]): void {
  for (const descriptor of descriptors.splice(0)) closeSync(descriptor);
}

function duplicates(descriptors: readonly number[]): number[] {
  const copies: number[] = [];
  try {
    for (const fd of descriptors) {
      copies.push(fd === noDescriptor ? openSync('/dev/null', 'r') : addon().duplicate(fd));
    }
  } catch (error) {
    closeAll(copies);
    throw error;
  }
  return copies;
}

/** The messages that wait for the socket, back to back in one buffer. */
export class Outbox {
  /** The last serial used. */
  serial = 0;
  private readonly writer = new Writer(restingCapacity);
  private readonly attachments: Attachment[] = [];
  private sent = 0;
  private shrinking: NodeJS.Timeout | undefined;

  /** So much is waiting that only what cannot be put off should be added. */
  get congested(): boolean {
    const waiting = this.writer.length - this.sent;
    return waiting > congestedBytes || this.attachments.length > congestedAttachments;
  }

  /**
   * Adds the message that `write` makes of `subject`, and gives its serial. If that throws, nothing
   * is added. Descriptors are duplicated, so the sender may close its own at once.
   */
  add<T>(write: (writer: Writer, subject: T) => void, subject: T): number {
    const { writer } = this;
    const { descriptors } = writer;
    const offset = (writer.origin = writer.length);
    try {
      write(writer, subject);
      finishMessage(writer, (this.serial = (this.serial % 0xffffffff) + 1));
      if (writer.length - offset > maxMessageSize || descriptors.length > maxMessageDescriptors) {
        throw limitsExceeded(
          `A message holds at most ${maxMessageSize} bytes and ${maxMessageDescriptors} descriptors`,
        );
      }
      if (descriptors.length)
        this.attachments.push({ offset, descriptors: duplicates(descriptors) });
      return this.serial;
    } catch (error) {
      writer.length = offset;
      throw error;
    } finally {
      if (descriptors.length) descriptors.length = 0;
    }
  }

  /** Sends what the socket takes, and tells whether that was everything. */
  sendTo(socket: number): boolean {
    const { writer, attachments } = this;
    while (this.sent < writer.length) {
      const attached = attachments[0]?.offset === this.sent ? attachments[0] : undefined;
      const end = attachments[attached ? 1 : 0]?.offset ?? writer.length;
      const count = addon().send(
        socket,
        writer.bytes.subarray(this.sent, end),
        attached?.descriptors,
      );
      if (!count) break;
      this.sent += count;
      if (attached) closeAll(attachments.shift()?.descriptors ?? []);
    }
    if (this.sent >= writer.length - this.sent) this.compact();
    return writer.length === 0;
  }

  private compact(): void {
    const { writer, sent } = this;
    if (writer.length > restingCapacity) {
      (this.shrinking ??= setTimeout(this.shrink, shrinkAfter).unref()).refresh();
    }
    writer.bytes.copyWithin(0, sent, writer.length);
    writer.length -= sent;
    for (const attachment of this.attachments) attachment.offset -= sent;
    this.sent = 0;
  }

  /** A large buffer stays while large replies are frequent, since each new one would be garbage. */
  private readonly shrink = (): void => {
    if (this.writer.length <= restingCapacity) this.writer.resize(restingCapacity);
  };

  discard(): void {
    for (const { descriptors } of this.attachments.splice(0)) closeAll(descriptors);
    this.writer.length = this.sent = 0;
    clearTimeout(this.shrinking);
  }
}
