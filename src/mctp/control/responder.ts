import { decode, DecodeError, encode } from '../../wire';
import * as control from './commands';
import { controlCodes, type ControlCommand, ControlError } from './commands';

/** What the control protocol shows of us, and changes. */
export interface LocalEndpoint {
  eid: number;
  readonly isBusOwner: boolean;
  uuid(): string;
  messageTypes(): number[];
  /** The sender asks to be discovered. */
  discover(): void;
}

type Handler = (data: Buffer, us: LocalEndpoint) => Buffer;

function on<Q, R>(
  { code, request, response }: ControlCommand<Q, R>,
  answer: (request: Q, us: LocalEndpoint) => R,
): [number, Handler] {
  return [code, (data, us) => encode(response, answer(decode(request, data), us))];
}

const baseSpecification = 0xff;
/** 1.0, 1.1.0, 1.2.0 and 1.3.1. */
const versions = [0xf1f0ff00, 0xf1f1f000, 0xf1f2f000, 0xf1f3f100];

const handlers = new Map([
  on(control.setEndpointId, ({ operation, eid }, us) => {
    if ((operation !== 'set' && operation !== 'force') || !control.isUnicast(eid)) {
      throw new ControlError(controlCodes.invalidData);
    }
    if (!us.isBusOwner) us.eid = eid;
    return { status: us.eid === eid ? 0 : control.assignmentRejected, eid: us.eid, poolSize: 0 };
  }),
  on(control.getEndpointId, (_, { eid, isBusOwner }) => {
    const kind = isBusOwner ? control.busOwnerKind | control.staticEidKind : 0;
    return { eid, kind, medium: 0 };
  }),
  on(control.getUuid, (_, us) => ({ uuid: us.uuid() })),
  on(control.getVersions, ({ messageType }) => {
    if (messageType !== baseSpecification && messageType !== control.controlMessageType) {
      throw new ControlError(controlCodes.unsupportedMessageType);
    }
    return { versions };
  }),
  on(control.getMessageTypes, (_, us) => ({ messageTypes: us.messageTypes() })),
  on(control.discoveryNotify, (_, us) => {
    if (!us.isBusOwner) throw new ControlError(controlCodes.unsupportedCommand);
    us.discover();
    return {};
  }),
]);

/** Carries out a control request. Returns the response, unless none is due. */
export function answerControl(request: Buffer, us: LocalEndpoint): Buffer | undefined {
  const [flags = 0, code] = request;
  if (code === undefined || !(flags & control.requestFlag)) return undefined;
  const outcome = carryOut(handlers.get(code), request.subarray(2), us);
  return flags & control.datagramFlag ? undefined : Buffer.of(flags & 0x1f, code, ...outcome);
}

function carryOut(handler: Handler | undefined, data: Buffer, us: LocalEndpoint): number[] {
  if (!handler) return [controlCodes.unsupportedCommand];
  try {
    return [controlCodes.success, ...handler(data, us)];
  } catch (error) {
    if (error instanceof ControlError) return [error.code];
    if (error instanceof DecodeError) return [controlCodes.invalidLength];
    throw error;
  }
}
