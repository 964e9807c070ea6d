import { decode, encode } from '../../wire';
import { type Peer, type Protocol, TimeoutError } from '../requester';
import type { FoundEndpoint } from '../transport';
import { type ControlCommand, controlCodes, ControlError, controlMessageType } from './commands';
import { getMessageTypes, getUuid, requestFlag } from './commands';

export const controlProtocol: Protocol = {
  messageType: controlMessageType,
  instanceIdOffset: 0,
  answers: (request, message) =>
    message.length > 2 && !(message.readUInt8(0) & requestFlag) && message[1] === request[1],
};

const tries = 4;
const timeout = 250;

/** @throws ControlError, DecodeError, TimeoutError or TransportError */
export async function callControl<Q, R>(
  peer: Peer,
  command: ControlCommand<Q, R>,
  value: Q,
): Promise<R> {
  const request = Buffer.from([requestFlag, command.code, ...encode(command.request, value)]);
  for (let attempt = 1; ; attempt++) {
    try {
      const response = await peer.exchange(request, timeout);
      const code = response.readUInt8(2);
      if (code !== controlCodes.success) throw new ControlError(code);
      return decode(command.response, response.subarray(3));
    } catch (error) {
      if (!(error instanceof TimeoutError) || attempt === tries) throw error;
    }
  }
}

export async function describeEndpoint(peer: Peer): Promise<Omit<FoundEndpoint, 'eid'>> {
  const { messageTypes } = await callControl(peer, getMessageTypes, {});
  // Get UUID is optional, and some endpoints do not even refuse it.
  const identity = await callControl(peer, getUuid, {}).catch(() => undefined);
  return { uuid: identity?.uuid, messageTypes };
}
