// What the parts of a terminus are written with.
import type { Command } from '../../pldm/command';
import { completionCodes, PldmError } from '../../pldm/message';
import { type Cursor, type Part, transferRefusals } from '../../pldm/transfer';

export interface Model {
  readonly eid: number;
  readonly partSize: number;
  tid: number;
  /** Sets a command's answer, which may throw a PldmError. */
  on<Q, R>(command: Command<Q, R>, answer: (request: Q) => NoInfer<R>): void;
}

/** With the command's own completion code of that name, or else as invalid data. */
export function refuse(command?: Command, name = ''): never {
  throw new PldmError(command?.refusals[name] ?? completionCodes.invalidData);
}

/** The part of `whole` that a request asks for. A handle is the part's offset. */
export function partOf(whole: Buffer, { handle, operation }: Cursor, size: number): Part {
  if (typeof operation === 'number') throw new PldmError(transferRefusals.invalidTransferOperation);
  if (operation === 'next' && (handle === 0 || handle >= whole.length)) {
    throw new PldmError(transferRefusals.invalidTransferHandle);
  }
  const start = operation === 'first' ? 0 : handle;
  const data = whole.subarray(start, start + size);
  return start + size < whole.length
    ? { data, nextHandle: start + size, position: start === 0 ? 'start' : 'middle' }
    : { data, nextHandle: 0, position: start === 0 ? 'whole' : 'end' };
}
