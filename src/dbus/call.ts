import { messageOf } from '../system/text';
import type { Bus } from './connection';
import { DBusError, failed } from './errors';
import { Flag, isInterfaceName, Kind, writeHeader, writeMessage } from './message';
import type { Header, Message } from './message';
import { closeAll } from './outbox';
import { checkedAll } from './values';
import { typesOf } from './signature';
import type { Writer } from './writer';

const maxErrorLength = 1000;

/**
 * A method call that waits for its reply. The descriptors that came with it are closed once it has
 * been answered, unless they are kept. Those in the reply stay the handler's.
 */
export class Call {
  constructor(
    private readonly bus: Bus,
    readonly message: Message,
  ) {
    bus.unanswered++;
  }

  get sender(): string {
    return this.message.sender;
  }

  /** Takes over a descriptor from the arguments, to use it after the reply and close it then. */
  keep(descriptor: number): number {
    const at = this.message.descriptors.indexOf(descriptor);
    if (at >= 0) this.message.descriptors.splice(at, 1);
    return descriptor;
  }

  /** Hands over a descriptor that was opened only to be returned. */
  closeAfterReply(descriptor: number): number {
    if (!this.message.descriptors.includes(descriptor)) this.message.descriptors.push(descriptor);
    return descriptor;
  }

  /** Replies with a handler's result: nothing, one value or a list of them, or a promise of that. */
  resolve(signature: string, result: unknown): void {
    if (result instanceof Promise) {
      result
        .then((value) => this.resolve(signature, value))
        .catch((error: unknown) => this.fail(error));
      return;
    }
    const types = typesOf(signature);
    const body = checkedAll(types, types.length > 1 ? result : types.map(() => result));
    this.reply(signature, (writer) => writer.values(types, body));
  }

  reply(signature: string, writeBody: (writer: Writer) => void): void {
    this.finish((writer, header) => {
      writeHeader(writer, { ...header, signature });
      writeBody(writer);
    });
  }

  fail(error: unknown): void {
    const isNamed = error instanceof DBusError && isInterfaceName(error.name);
    const { name: errorName, message } = isNamed ? error : failed(messageOf(error));
    const body = [message.slice(0, maxErrorLength)];
    this.finish((writer, header) =>
      writeMessage(writer, { ...header, kind: Kind.error, errorName, signature: 's', body }),
    );
  }

  private finish(write: (writer: Writer, header: Header) => void): void {
    const { flags, sender: destination, serial: replySerial, descriptors } = this.message;
    if (!(flags & Flag.noReply)) {
      // A client hears of the changes that its call made before it gets the reply.
      this.bus.server?.announce();
      this.bus.link.send(write, { kind: Kind.reply, destination, replySerial });
    }
    this.bus.unanswered--;
    closeAll(descriptors);
  }
}
