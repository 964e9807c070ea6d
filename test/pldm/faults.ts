// The ways in which only a terminus can misbehave.
import type { Command } from '../../src/pldm/command';
import { getPdr } from '../../src/pldm/commands';
import { decodeRequest, encodeResponse } from '../../src/pldm/message';
import { pdr } from '../../src/pldm/pdr';
import type { Cursor, Part } from '../../src/pldm/transfer';
import { defaultValue, encode } from '../../src/wire';
import { atOnce, type Fault, rewriting } from '../../src/sim/faults';

/** Gives the handle that follows another. */
type Chain = (handle: number) => number;

export const looping: Chain = (handle) => (handle % 3) + 1;
export const endless: Chain = (handle) => handle + 1;

/** Takes every request for one of `command`, and answers with a part that has another after it. */
export const chainOfParts =
  <Q extends Cursor, R extends Part>(command: Command<Q, R>, next: Chain, size = 1): Fault =>
  (request) => {
    const nextHandle = next(decodeRequest(command, request).handle);
    const part = { nextHandle, position: 'middle', data: Buffer.alloc(size) };
    return atOnce(encodeResponse(command, request, { ...defaultValue(command.response), ...part }));
  };

/** Takes every request for a GetPDR, and answers with a record that has another after it. */
export const chainOfRecords =
  (next: Chain): Fault =>
  (request) => {
    const handle = decodeRequest(getPdr, request).recordHandle;
    const data = encode(pdr, { ...defaultValue(pdr), handle, type: 127 });
    const part = { nextHandle: 0, position: 'whole', data } as const;
    return atOnce(encodeResponse(getPdr, request, { ...part, nextRecordHandle: next(handle) }));
  };

/** Inverts a byte of each response: a length, or one that a CRC covers. -1 is the last. */
export const damaged = (offset: number): Fault =>
  rewriting((body) => Buffer.from(body.with(offset, ~(body.at(offset) ?? 0))));

/** Each response lacks its last byte. */
export const short = rewriting((body) => body.subarray(0, -1));
