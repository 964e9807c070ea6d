import { completionCodes } from './codes';
import { findEvent } from './events';
import { kindOf } from './message';
import { findCommand } from './table';

/** Where the data starts, at the earliest. A refusal has none, and ends with its reason code. */
const dataOffset = { message: 7, refusal: 9, event: 11, result: 15 };

function isPublic(messageType = 0xff, code = 0xff): boolean {
  return findCommand(messageType, code)?.secret === false;
}

/**
 * How many bytes of a message may be shown or stored. Whatever is not in the tables might hold a
 * token or a key, so only its header may. This is on the polling path.
 */
export function publicLength(message: Buffer): number {
  const { length } = message;
  const kind = kindOf(message);
  if (kind === 'event') {
    const isResult = message[4] === 0 && message[6] === 2;
    if (isResult && isPublic(message[8], message[9])) return length;
    if (findEvent(message[4] ?? 0, message[6] ?? 0)) return length;
    return Math.min(length, isResult ? dataOffset.result : dataOffset.event);
  }
  if (kind && kind !== 'acknowledgement' && isPublic(message[4], message[5])) return length;
  const isRefusal = kind === 'response' && message[6] !== completionCodes.success;
  return Math.min(length, isRefusal ? dataOffset.refusal : dataOffset.message);
}
