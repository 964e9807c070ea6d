// The headers of NSM's requests, responses and events, in both directions.
import type { Protocol } from '../mctp/requester';
import { bytes, decode, encode, EncodeError, type Field, Reader } from '../wire';
import { reserved, struct, u16, u8 } from '../wire';
import { isAggregate } from './aggregate';
import { completionCodes, DeviceError } from './codes';
import type { Command } from './command';

export const nsmMessageType = 0x7e;

const headerSize = 5;
const versionBytes = { 1: 0x89, 2: 0x8a } as const;
/** Indexed by the request and datagram bits. */
const kinds = ['response', 'acknowledgement', 'request', 'event'] as const;
export type MessageKind = (typeof kinds)[number];

/** Undefined for bytes that are not an NSM message. */
export function kindOf(message: Buffer): MessageKind | undefined {
  const version = message[3];
  const isNsm =
    message.length > headerSize &&
    message[0] === 0x10 &&
    message[1] === 0xde &&
    (version === versionBytes[1] || version === versionBytes[2]);
  return isNsm ? kinds[(message[2] ?? 0) >> 6] : undefined;
}

// These three take a message that `kindOf` has accepted.
export const instanceIdOf = (message: Buffer): number => message.readUInt8(2) & 0x1f;
export const messageTypeOf = (message: Buffer): number => message.readUInt8(4);
export const commandCodeOf = (message: Buffer): number => message.readUInt8(5);

/** NVIDIA's library gives type 3 to the aggregate that answers 4/0x00, the reset statistics. */
const isMistyped = (request: Buffer, response: Buffer): boolean =>
  request[4] === 4 && request[5] === 0 && response[4] === 3;

const same = [0xff, 0];
const sameId = [0x1f, 0];

export const nsmProtocol: Protocol = {
  messageType: nsmMessageType,
  instanceIdOffset: 2,
  answers: (request, message) =>
    kindOf(message) === 'response' &&
    message[5] === request[5] &&
    (message[4] === request[4] || isMistyped(request, message)),
  success: Uint8Array.from(
    [same, same, sameId, [0, versionBytes[1]], same, same, [0, completionCodes.success]].flat(),
  ),
};

function header(kind: MessageKind, id: number, messageType: number, version: 1 | 2 = 1): Buffer {
  return Buffer.of(0x10, 0xde, (kinds.indexOf(kind) << 6) | id, versionBytes[version], messageType);
}

const requestHeads = {
  1: struct({ code: u8, size: u8 }),
  2: struct({ code: u8, gap: reserved(1), size: u16, padding: reserved(2) }),
};

export function encodeRequest<Q>(command: Command<Q>, request: Q): Buffer {
  const { messageType, code, version } = command;
  const data = encode(command.request, request);
  const head = encode(requestHeads[version], { code, size: data.length });
  return Buffer.concat([header('request', 0, messageType, version), head, data]);
}

function readSized<T>(field: Field<T>, { buffer, offset }: Reader, size: number): T {
  return field.read(new Reader(buffer, offset, buffer.length, offset + size));
}

export function decodeRequest<Q>(command: Command<Q>, message: Buffer): Q {
  const reader = new Reader(message, headerSize);
  const { size } = requestHeads[message[3] === versionBytes[2] ? 2 : 1].read(reader);
  return readSized(command.request, reader, size);
}

function answer(request: Buffer, completionCode: number, ...rest: Buffer[]): Buffer {
  const start = header('response', instanceIdOf(request), messageTypeOf(request));
  return Buffer.concat([start, Buffer.of(commandCodeOf(request), completionCode), ...rest]);
}

const responseHead = struct({ gap: reserved(2), size: u16 });

export function encodeResponse<Q, R>(command: Command<Q, R>, request: Buffer, value: R): Buffer {
  const data = encode(command.response, value);
  const head = isAggregate(command.response) ? [] : [encode(responseHead, { size: data.length })];
  return answer(request, completionCodes.success, ...head, data);
}

export function encodeRefusal(request: Buffer, completionCode: number, reasonCode = 0): Buffer {
  return answer(request, completionCode, encode(u16, reasonCode));
}

export function encodeAccepted(request: Buffer): Buffer {
  return answer(request, completionCodes.accepted, encode(responseHead, { size: 0 }));
}

export function isAccepted(response: Buffer): boolean {
  return response[headerSize + 1] === completionCodes.accepted;
}

/**
 * Returns a reader of what follows the completion code.
 * @throws DeviceError for a refusal.
 */
export function checkCompletion(response: Buffer): Reader {
  const reader = new Reader(response, headerSize + 1);
  const completionCode = u8.read(reader);
  if (completionCode === completionCodes.success) return reader;
  throw new DeviceError(completionCode, reader.remaining >= 2 ? u16.read(reader) : 0);
}

/** What `checkCompletion` would throw. */
export function refusalIn(response: Buffer): Error | undefined {
  try {
    checkCompletion(response);
    return undefined;
  } catch (error) {
    return error as Error;
  }
}

/** @throws DeviceError for a refusal, DecodeError for bytes that do not fit. */
export function decodeResponse<Q, R>(command: Command<Q, R>, message: Buffer): R {
  const reader = checkCompletion(message);
  if (isAggregate(command.response)) return command.response.read(reader);
  return readSized(command.response, reader, responseHead.read(reader).size);
}

export interface EventMessage {
  readonly instanceId: number;
  readonly messageType: number;
  readonly version: number;
  readonly wantsAcknowledgement: boolean;
  readonly id: number;
  readonly eventClass: number;
  readonly state: number;
  readonly data: Buffer;
}

const eventHead = struct({ flags: u8, id: u8, eventClass: u8, state: u16, size: u8 });
const acknowledgeFlag = 0x10;

export function decodeEvent(message: Buffer): EventMessage {
  const reader = new Reader(message, headerSize);
  const { flags, size, ...head } = eventHead.read(reader);
  return {
    ...head,
    instanceId: instanceIdOf(message),
    messageType: messageTypeOf(message),
    version: flags & 0x0f,
    wantsAcknowledgement: (flags & acknowledgeFlag) !== 0,
    data: bytes(size).read(reader),
  };
}

export function encodeEvent(event: EventMessage): Buffer {
  const flags = event.version | (event.wantsAcknowledgement ? acknowledgeFlag : 0);
  const head = encode(eventHead, { ...event, flags, size: event.data.length });
  return Buffer.concat([header('event', event.instanceId, event.messageType), head, event.data]);
}

export function encodeAcknowledgement({ instanceId, messageType, id }: EventMessage): Buffer {
  return Buffer.concat([header('acknowledgement', instanceId, messageType), Buffer.of(id)]);
}

const resultEvent = { messageType: 0, id: 2, eventClass: 0x80 };
const resultData = struct({ instanceId: u8, completionCode: u8, reasonCode: u16, data: bytes() });

/** Turns an ordinary response into the event that delivers it as a long-running result. */
export function encodeResult(response: Buffer): Buffer {
  const body = response.subarray(headerSize + 1);
  if (body.length < 3) throw new EncodeError('a result needs a whole response');
  return encodeEvent({
    ...resultEvent,
    instanceId: 0,
    version: 0,
    wantsAcknowledgement: false,
    state: messageTypeOf(response) | (commandCodeOf(response) << 8),
    data: Buffer.concat([Buffer.of(instanceIdOf(response)), body.subarray(0, 3), body.subarray(5)]),
  });
}

export function isResult(event: Pick<EventMessage, 'messageType' | 'id'>): boolean {
  return event.messageType === resultEvent.messageType && event.id === resultEvent.id;
}

/** Whether `message` is the long-running result of `request`. */
export function isResultOf(request: Buffer, message: Buffer): boolean {
  const { messageType, id, eventClass } = resultEvent;
  const marks = [id, eventClass, messageTypeOf(request), commandCodeOf(request)];
  return (
    kindOf(message) === 'event' &&
    messageTypeOf(message) === messageType &&
    marks.every((mark, index) => message[headerSize + 1 + index] === mark) &&
    message[headerSize + 6] === instanceIdOf(request)
  );
}

/** The reverse of `encodeResult`, so that one decoder serves both ways of answering. */
export function decodeResult({ state, data: eventData }: EventMessage): Buffer {
  const { instanceId, completionCode, reasonCode, data } = decode(resultData, eventData);
  const start = header('request', instanceId & 0x1f, state & 0xff);
  const request = Buffer.concat([start, Buffer.of(state >> 8)]);
  return completionCode === completionCodes.success
    ? answer(request, completionCode, encode(responseHead, { size: data.length }), data)
    : encodeRefusal(request, completionCode, reasonCode);
}
