// NSM messages in words.
import { DeviceError } from '../../../nsm/codes';
import { type Command, formFor } from '../../../nsm/command';
import { findEvent } from '../../../nsm/events';
import * as nsm from '../../../nsm/message';
import { findCommand } from '../../../nsm/table';
import { hex, messageOf } from '../../../system/text';
import { decode, type Siblings } from '../../../wire';

export interface Explanation {
  readonly kind: nsm.MessageKind | 'result' | 'other';
  readonly name?: string | undefined;
  readonly instanceId?: number | undefined;
  readonly fields?: unknown;
  /** A refusal, or why the fields cannot be read. */
  readonly note?: string | undefined;
  /** The message, where it has no fields to show. */
  readonly bytes?: Buffer | undefined;
}

type Contents = Pick<Explanation, 'fields' | 'note' | 'bytes'>;

const commandOf = (message: Buffer): Command | undefined =>
  findCommand(nsm.messageTypeOf(message), nsm.commandCodeOf(message));

const unknown = (message: Buffer, what: string, code: number): string =>
  `type ${nsm.messageTypeOf(message)} ${what} ${hex(code)}`;

/** Explains the messages of one device in order, since a request says what form its response has. */
export class Conversation {
  private readonly requests = new Map<number, { request: Buffer; form: Command | undefined }>();

  /** `missing` counts the bytes that were left out of a capture. */
  explain(message: Buffer, missing = 0): Explanation {
    const kind = nsm.kindOf(message);
    const read = (contents: () => Contents): Contents => {
      if (missing > 0)
        return { note: `${missing} byte${missing > 1 ? 's' : ''} left out`, bytes: message };
      try {
        return contents();
      } catch (error) {
        return { note: `malformed: ${messageOf(error)}`, bytes: message };
      }
    };
    if (!kind) return { kind: 'other', ...read(() => ({ note: 'not NSM', bytes: message })) };
    if (kind === 'event') return this.event(message, read);

    const instanceId = nsm.instanceIdOf(message);
    const code = nsm.commandCodeOf(message);
    if (kind === 'acknowledgement') {
      const name = findEvent(nsm.messageTypeOf(message), code)?.name;
      return { kind, name: name ?? unknown(message, 'event', code), instanceId };
    }
    if (kind === 'request')
      this.requests.set(instanceId, { request: message, form: commandOf(message) });
    const contents =
      kind === 'request' ? read(() => this.request(message)) : this.response(message, read);
    const name = this.formOf(message)?.name ?? unknown(message, 'command', code);
    return { kind, name, instanceId, ...contents };
  }

  private formOf(message: Buffer): Command | undefined {
    const asked = this.requests.get(nsm.instanceIdOf(message));
    return asked && nsm.nsmProtocol.answers(asked.request, message)
      ? asked.form
      : commandOf(message);
  }

  private request(request: Buffer): Contents {
    const command = commandOf(request);
    if (!command) return { bytes: request };
    const fields = nsm.decodeRequest(command, request);
    this.requests.set(nsm.instanceIdOf(request), {
      request,
      form: formFor(command, fields as Siblings),
    });
    return { fields };
  }

  private response(response: Buffer, read: (contents: () => Contents) => Contents): Contents {
    if (nsm.isAccepted(response)) return { note: 'accepted, and the result follows' };
    const refusal = nsm.refusalIn(response);
    if (refusal instanceof DeviceError) return { note: `refused: ${refusal.message}` };
    const form = this.formOf(response);
    return read(() =>
      form ? { fields: nsm.decodeResponse(form, response) } : { bytes: response },
    );
  }

  private event(message: Buffer, read: (contents: () => Contents) => Contents): Explanation {
    const [messageType, id = 0] = [nsm.messageTypeOf(message), message[6]];
    if (nsm.isResult({ messageType, id })) {
      const name = findCommand(message[8] ?? 0, message[9] ?? 0)?.name;
      const contents = read(() => this.explain(nsm.decodeResult(nsm.decodeEvent(message))));
      return { name, ...contents, kind: 'result' };
    }
    const known = findEvent(messageType, id);
    const contents = read(() =>
      known ? { fields: decode(known.data, nsm.decodeEvent(message).data) } : { bytes: message },
    );
    const name = known?.name ?? unknown(message, 'event', id);
    return { kind: 'event', name, instanceId: nsm.instanceIdOf(message), ...contents };
  }
}
