// The MCTP control protocol (DSP0236). One declaration serves the client and the responder.
import { bytes, enumeration, type Field, type Layout, list, struct } from '../../wire';
import { u32be, u8, type Value } from '../../wire';

export const controlMessageType = 0;
export const requestFlag = 0x80;
export const datagramFlag = 0x40;

export const controlCodes = {
  success: 0,
  error: 1,
  invalidData: 2,
  invalidLength: 3,
  notReady: 4,
  unsupportedCommand: 5,
  unsupportedMessageType: 0x80,
} as const;

/** A response whose completion code is not success. */
export class ControlError extends Error {
  override readonly name = 'ControlError';

  constructor(readonly code: number) {
    const name = Object.entries(controlCodes).find(([, known]) => known === code)?.[0];
    super(`the endpoint refused with ${name ?? `code ${code}`}`);
  }
}

export interface ControlCommand<Q, R> {
  readonly code: number;
  readonly request: Field<Q>;
  readonly response: Field<R>;
}

function command<Q extends Layout, R extends Layout>(
  code: number,
  request: Q,
  response: R,
): ControlCommand<Value<Q>, Value<R>> {
  return { code, request: struct(request), response: struct(response) };
}

const uuidBytes = bytes(16);
const uuid: Field<string> = {
  shape: uuidBytes.shape,
  read: (reader) =>
    uuidBytes
      .read(reader)
      .toString('hex')
      .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
  write: (writer, text) => uuidBytes.write(writer, Buffer.from(text.replaceAll('-', ''), 'hex')),
};

/** Bits of Set Endpoint ID's `status` and of Get Endpoint ID's `kind`. */
export const assignmentRejected = 0x10;
export const busOwnerKind = 0x10;
export const staticEidKind = 0x01;

export const setEndpointId = command(
  0x01,
  { operation: enumeration(u8, { set: 0, force: 1, reset: 2, discovered: 3 }), eid: u8 },
  { status: u8, eid: u8, poolSize: u8 },
);
export const getEndpointId = command(0x02, {}, { eid: u8, kind: u8, medium: u8 });
export const getUuid = command(0x03, {}, { uuid });
export const getVersions = command(0x04, { messageType: u8 }, { versions: list(u32be, u8) });
export const getMessageTypes = command(0x05, {}, { messageTypes: list(u8, u8) });
export const discoveryNotify = command(0x0d, {}, {});

/** Whether an endpoint may have `eid`: 0 is null, 1 to 7 are reserved and 255 is broadcast. */
export const isUnicast = (eid: number): boolean => eid >= 8 && eid < 0xff;
