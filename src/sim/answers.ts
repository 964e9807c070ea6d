import { DeviceError, completionCodes } from '../nsm/codes';
import type { Samples } from '../nsm/aggregate';
import { type Command, formFor } from '../nsm/command';
import * as nsm from '../nsm/message';
import { DecodeError } from '../wire';

/** What a device sends for a request: the response, then any events. Nothing is silence. */
export type Behaviour = (request: Buffer) => Buffer[];

/**
 * Computes a response. `usual` gives the one that would be sent otherwise, and so does returning
 * undefined. To refuse, throw a DeviceError.
 */
export type Handler<Q, R> = (request: Q, usual: () => R) => R | undefined;
export type Answer<Q, R> = R | Handler<Q, R>;

type Request = Record<string, unknown>;

export const keyOf = ({ messageType, code }: Pick<Command, 'messageType' | 'code'>): number =>
  (messageType << 8) | code;

export const keyOfRequest = (request: Buffer): number => request.readUInt16BE(4);

/** The response in `messages`, whether it comes at once or as a long-running result. */
export function finalResponse([response, ...events]: Buffer[]): Buffer | undefined {
  if (!response || !nsm.isAccepted(response)) return response;
  const result = events.map(nsm.decodeEvent).find(nsm.isResult);
  return result && nsm.decodeResult(result);
}

/** What `compute` returns or throws, sent in the way that `command` is answered. */
function respond(command: Command, request: Buffer, compute: () => unknown): Buffer[] | undefined {
  let response: Buffer;
  try {
    const value = compute();
    if (value === undefined) return undefined;
    response = nsm.encodeResponse(command, request, value);
  } catch (error) {
    // The usual answer is malformed, as a recorded one may be, so it goes out as it is.
    if (error instanceof DecodeError) return undefined;
    if (!(error instanceof DeviceError)) throw error;
    response = nsm.encodeRefusal(request, error.completionCode, error.reasonCode);
  }
  return delivered(command, request, response);
}

export function delivered(command: Command, request: Buffer, response: Buffer): Buffer[] {
  return command.longRunning
    ? [nsm.encodeAccepted(request), nsm.encodeResult(response)]
    : [response];
}

/** Whether `fields` ask for this form of a command. The plain command is selected by all. */
export const selects = (fields: Request, { when = {} }: Command): boolean =>
  Object.entries(when).every(([name, value]) => fields[name] === value);

/** The request's fields, or undefined if it is too short for them. */
export function fieldsOf<Q>(command: Command<Q>, request: Buffer): (Q & Request) | undefined {
  try {
    return nsm.decodeRequest(command, request) as Q & Request;
  } catch (error) {
    if (error instanceof DecodeError) return undefined;
    throw error;
  }
}

interface Entry {
  readonly command: Command;
  readonly handler: Handler<Request, unknown>;
}

/** Typed answers to some commands, in front of a behaviour that answers the rest. */
export class Answers {
  private readonly entries = new Map<number, Entry[]>();

  constructor(private readonly fallback: Behaviour) {}

  /** `command` may be one form of a command. Returns the function that takes the answer back. */
  set<Q, R>(command: Command<Q, R>, answer: NoInfer<Answer<Q, R>>): () => void {
    const handler = typeof answer === 'function' ? answer : () => answer;
    const entry = { command, handler } as Entry;
    const key = keyOf(command);
    const others = (this.entries.get(key) ?? []).filter((other) => other.command !== command);
    this.entries.set(key, command.when ? [entry, ...others] : [...others, entry]);
    return () => {
      this.entries.set(key, this.entries.get(key)?.filter((other) => other !== entry) ?? []);
    };
  }

  readonly behaviour: Behaviour = (request) => {
    for (const entry of this.entries.get(keyOfRequest(request)) ?? []) {
      const fields = fieldsOf(entry.command, request);
      if (!fields) return [nsm.encodeRefusal(request, completionCodes.invalidDataLength)];
      if (selects(fields, entry.command)) return this.apply(entry, fields, request);
    }
    return this.fallback(request);
  };

  private apply({ command, handler }: Entry, fields: Request, request: Buffer): Buffer[] {
    let messages: Buffer[] | undefined;
    const fallback = (): Buffer[] => (messages ??= this.fallback(request));
    const usualOf = (form: Command): unknown => {
      const response = finalResponse(fallback());
      if (!response) throw new DeviceError(completionCodes.notReady);
      return nsm.decodeResponse(form, response);
    };
    const forEachSensor = (form: Command): Samples<unknown> => {
      const all = usualOf(form) as Samples<unknown>;
      for (const [sensorId, usual] of all.values) {
        all.values.set(sensorId, handler({ ...fields, sensorId }, () => usual) ?? usual);
      }
      return all;
    };
    // An answer for one sensor also serves the request for all of them.
    const form = formFor(command, fields);
    const answer =
      form === command.of.all
        ? respond(form, request, () => forEachSensor(form))
        : respond(command, request, () => handler(fields, () => usualOf(command)));
    return answer ?? fallback();
  }
}
