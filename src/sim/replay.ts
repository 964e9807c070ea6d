import { completionCodes } from '../nsm/codes';
import { ping } from '../nsm/commands/discovery';
import * as nsm from '../nsm/message';
import { type Behaviour, keyOfRequest } from './answers';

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

const writes = new Set([
  0x0144, 0x0205, 0x0260, 0x0308, 0x030a, 0x0310, 0x034e, 0x0372, 0x0373, 0x0374, 0x0375, 0x0379,
  0x037b, 0x037c, 0x03a5, 0x03a6, 0x0465, 0x0503, 0x0506, 0x0508, 0x0540, 0x0542,
]);

/** A write that was not recorded succeeds and changes nothing. All else is unsupported. */
function improvise(request: Buffer): Buffer {
  return writes.has(keyOfRequest(request))
    ? nsm.encodeResponse(ping, request, {})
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
  return (request) => {
    const queue = queues.get(lookupKey(request)) ?? [];
    const exchange = queue.length > 1 ? queue.pop() : queue[0];
    if (!exchange) return [improvise(request)];
    if (!exchange.response) return [];
    const id = nsm.instanceIdOf(request);
    const events = (exchange.events ?? []).map((event) =>
      isResult(event) ? stamped(event, instanceIdAt.result, id) : event,
    );
    return [stamped(exchange.response, instanceIdAt.response, id), ...events];
  };
}
