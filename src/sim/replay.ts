import { completionCodes } from '../nsm/codes';
import type { Command } from '../nsm/command';
import { ping } from '../nsm/commands/discovery';
import * as nsm from '../nsm/message';
import { publicLength } from '../nsm/secrets';
import { findCommand } from '../nsm/table';
import type { Behaviour } from './answers';

/** A request and what the device sent after it. With no response, the request timed out. */
export interface Exchange {
  readonly request: Buffer;
  readonly response?: Buffer | undefined;
  readonly events?: readonly Buffer[] | undefined;
}

const instanceIdAt = { response: 2, result: 11 };

/** From the message type on, which leaves the instance id out. */
const lookupKey = (request: Buffer): string => request.toString('hex', 4);

/** Bytes too short to hold an id are sent as they were recorded. */
function stamped(message: Buffer, offset: number, instanceId: number): Buffer {
  const copy = Buffer.from(message);
  copy[offset] = ((copy[offset] ?? 0) & ~0x1f) | instanceId;
  return copy;
}

const isResult = (event: Buffer): boolean => event[4] === 0 && event[6] === 2;

function isWrite({ response: { shape }, of }: Command): boolean {
  return shape.kind === 'struct' && Object.keys({ ...shape.fields, ...of }).length === 0;
}

/** A write that was not recorded succeeds and changes nothing. All else is unsupported. */
function improvise(request: Buffer): Buffer {
  const command = findCommand(nsm.messageTypeOf(request), nsm.commandCodeOf(request));
  return command && isWrite(command)
    ? nsm.encodeResponse(command, request, {})
    : nsm.encodeRefusal(request, completionCodes.unsupportedCommand);
}

/** A request that was recorded several times gets its replies in turn, and then the last for good. */
export function replay(exchanges: readonly Exchange[]): Behaviour {
  const queues = new Map<string, Exchange[]>();
  for (const exchange of exchanges.toReversed()) {
    const queue = queues.get(lookupKey(exchange.request)) ?? [];
    queues.set(lookupKey(exchange.request), queue);
    queue.push(exchange);
  }
  // A device that ended by ignoring a ping is not made to answer what it was never asked.
  const [lastPing] = queues.get(lookupKey(nsm.encodeRequest(ping, {}))) ?? [];
  const isMute = lastPing !== undefined && !lastPing.response;
  return (request) => {
    // A capture has only the header of a secret request.
    const header = request.subarray(0, publicLength(request));
    const queue = queues.get(lookupKey(request)) ?? queues.get(lookupKey(header)) ?? [];
    const exchange = queue.length > 1 ? queue.pop() : queue[0];
    if (!exchange) return isMute ? [] : [improvise(request)];
    if (!exchange.response) return [];
    const id = nsm.instanceIdOf(request);
    const events = (exchange.events ?? []).map((event) =>
      isResult(event) ? stamped(event, instanceIdAt.result, id) : event,
    );
    return [stamped(exchange.response, instanceIdAt.response, id), ...events];
  };
}
