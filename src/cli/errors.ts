import { TimeoutError } from '../mctp/requester';
import { TransportError } from '../mctp/transport';
import { DecodeError, EncodeError } from '../wire/cursor';

/** The command line is wrong, and nothing was done. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

export const exitStatus = { success: 0, failure: 1, usage: 2, noAnswer: 3, badAnswer: 4 } as const;

export function exitStatusOf(error: unknown): number {
  if (error instanceof UsageError || error instanceof EncodeError) return exitStatus.usage;
  if (error instanceof TimeoutError || error instanceof TransportError) return exitStatus.noAnswer;
  return error instanceof DecodeError ? exitStatus.badAnswer : exitStatus.failure;
}
