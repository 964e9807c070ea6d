// The ways in which a device can misbehave.
import { createHash } from 'node:crypto';
import { encodeRefusal } from '../nsm/message';
import { finalResponse } from './answers';

export interface Outgoing {
  readonly body: Buffer;
  /** In milliseconds, from the request. */
  readonly delay: number;
  /** A response ends the requester's exchange; an event starts one of the device's own. */
  readonly isResponse: boolean;
}

/** Decides what goes out. The device carries the request out only if `answer` is called. */
export type Fault = (request: Buffer, answer: () => Outgoing[]) => Outgoing[];

export const atOnce = (body: Buffer): Outgoing[] => [{ body, delay: 0, isResponse: true }];

/** Changes the message that holds the data: the response, or else the long-running result. */
export const rewriting =
  (change: (body: Buffer) => Buffer): Fault =>
  (_request, answer) =>
    answer().map((message, index, all) =>
      index === all.length - 1 ? { ...message, body: change(message.body) } : message,
    );

export const silent: Fault = () => [];

export const slow =
  (milliseconds: number): Fault =>
  (_request, answer) =>
    answer().map((message) => ({ ...message, delay: message.delay + milliseconds }));

export const error =
  (completionCode: number, reasonCode = 0): Fault =>
  (request) =>
    atOnce(encodeRefusal(request, completionCode, reasonCode));

/** Through the completion code, so that what is left still passes for the reply. */
const intactBytes = 7;

export const truncated = rewriting((body) => body.subarray(0, (intactBytes + body.length) >> 1));

/** As many bytes as the reply has, none of them meaningful. The same reply gives the same noise. */
export const garbage = rewriting((body) =>
  createHash('shake128', { outputLength: body.length }).update(body).digest(),
);

export const duplicated: Fault = (_request, answer) =>
  answer().flatMap((message) => [message, message]);

/** Padded to more than MCTP can carry. */
export const oversized = rewriting((body) => Buffer.concat([body], 70_000));

/** A long-running command is accepted, and its result never comes. */
export const noResult: Fault = (_request, answer) => answer().slice(0, 1);

/** A long-running command gets its result as the response, which the protocol allows. */
export const immediate: Fault = (_request, answer) => {
  const response = finalResponse(answer().map(({ body }) => body));
  return response ? atOnce(response) : [];
};

/** `fault` for the next `count` requests only. */
export function times(count: number, fault: Fault): Fault {
  let left = count;
  return (request, answer) => (left-- > 0 ? fault(request, answer) : answer());
}
