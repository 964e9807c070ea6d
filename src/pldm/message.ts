// PLDM's header (DSP0240): request and datagram bits with the instance id, the type, the command.
import { describeCode, Refusal } from '../mctp/refusal';
import type { Protocol } from '../mctp/requester';
import { type Codes, encode, Reader, u8 } from '../wire';
import type { Command } from './command';

export const pldmMessageType = 1;

const headerSize = 3;
const requestFlag = 0x80;
const typeBits = 0x3f;

export const completionCodes = {
  success: 0x00,
  error: 0x01,
  invalidData: 0x02,
  invalidLength: 0x03,
  notReady: 0x04,
  unsupportedCommand: 0x05,
  invalidType: 0x20,
} as const;

export class PldmError extends Refusal {
  override readonly name = 'PldmError';

  constructor(
    readonly completionCode: number,
    refusals: Codes = {},
  ) {
    super(`completion code ${describeCode({ ...completionCodes, ...refusals }, completionCode)}`);
  }
}

export const isRequest = (message: Buffer): boolean =>
  message.length >= headerSize && message.readUInt8(0) >= requestFlag;

// These two take a whole header.
export const typeOf = (message: Buffer): number => message.readUInt8(1) & typeBits;
export const codeOf = (message: Buffer): number => message.readUInt8(2);

export const pldmProtocol: Protocol = {
  messageType: pldmMessageType,
  instanceIdOffset: 0,
  answers: (request, message) =>
    message.length >= headerSize &&
    !isRequest(message) &&
    typeOf(message) === typeOf(request) &&
    codeOf(message) === codeOf(request),
};

export function encodeRequest<Q>({ type, code, request }: Command<Q>, value: Q): Buffer {
  return Buffer.concat([Buffer.of(requestFlag, type, code), encode(request, value)]);
}

function afterHeader(message: Buffer): Reader {
  const reader = new Reader(message);
  reader.take(headerSize);
  return reader;
}

export function decodeRequest<Q>(command: Command<Q>, message: Buffer): Q {
  return command.request.read(afterHeader(message));
}

/** A whole response if it is a refusal, and otherwise the start of one. */
export function encodeCompletion(request: Buffer, completionCode: number): Buffer {
  return Buffer.of(request.readUInt8(0) & 0x1f, typeOf(request), codeOf(request), completionCode);
}

export function encodeResponse<Q, R>(command: Command<Q, R>, request: Buffer, value: R): Buffer {
  const start = encodeCompletion(request, completionCodes.success);
  return Buffer.concat([start, encode(command.response, value)]);
}

/**
 * Returns a reader of what follows the completion code.
 * @throws PldmError for a refusal.
 */
export function checkCompletion(response: Buffer, refusals?: Codes): Reader {
  const reader = afterHeader(response);
  const completionCode = u8.read(reader);
  if (completionCode !== completionCodes.success) throw new PldmError(completionCode, refusals);
  return reader;
}

/** @throws PldmError for a refusal, DecodeError for bytes that do not fit. */
export function decodeResponse<Q, R>(command: Command<Q, R>, message: Buffer): R {
  return command.response.read(checkCompletion(message, command.refusals));
}
