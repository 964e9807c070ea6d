// Sending any MCTP message, for `nsmtool mctp send` and mctp-client.
import { TimeoutError } from '../../mctp/requester';
import { tagOwner } from '../../mctp/transport';
import { kindOf, nsmProtocol } from '../../nsm/message';
import { hexBytes } from '../../system/text';
import { type DeviceFlags, withPeer } from '../device';
import { UsageError } from '../errors';
import { byte } from '../numbers';
import { print } from '../output';

/** DSP0239's numbers, under the names that CodeConstruct's mctp-client gives them. */
const messageTypes = new Map([
  ['control', 0x00],
  ['pldm', 0x01],
  ['nc-si', 0x02],
  ['ethernet', 0x03],
  ['nvme', 0x04],
  ['spdm', 0x05],
  ['secured', 0x06],
  ['cxl-cci', 0x08],
  ['pcie-mi', 0x09],
  ['pci', 0x7e],
  ['iana', 0x7f],
]);

export const messageTypeHelp = `a number, or ${[...messageTypes.keys()].join(', ')}`;

export function parseMessageType(text: string): number {
  const messageType = /^\d/.test(text) ? byte(text) : messageTypes.get(text);
  if (messageType !== undefined) return messageType;
  throw new UsageError(`"${text}" is not a message type. Give ${messageTypeHelp}`);
}

/** A demux daemon may pass on every client's replies, so instance ids are compared where known. */
function isReplyTo(messageType: number, request: Buffer, message: Buffer): boolean {
  const isNsm = messageType === nsmProtocol.messageType && kindOf(request) === 'request';
  if (!isNsm && messageType > 0x01) return true;
  const offset = isNsm ? nsmProtocol.instanceIdOffset : 0;
  return (((request[offset] ?? 0) ^ (message[offset] ?? 0)) & 0x1f) === 0;
}

/** Sends `request` unchanged, and prints the reply. Neither has the type byte. */
export async function sendMessage(
  flags: DeviceFlags,
  messageType: number,
  request: Buffer,
): Promise<void> {
  const dialect = { messageType, instanceIdOffset: 0, answers: () => false, follows: () => true };
  const reply = await withPeer(flags, dialect, async (peer) => {
    const unsent = peer.post(request);
    if (unsent) throw unsent;
    return new Promise<string>((resolve, reject) => {
      const timer = peer.clock.timer(() => {
        peer.drain();
        reject(new TimeoutError(`no reply from ${peer.name} within ${flags.timeout} ms`));
      });
      timer.after(flags.timeout);
      peer.onOther = (message, tag) => {
        if (tag & tagOwner || !isReplyTo(messageType, request, message)) return;
        timer.cancel();
        resolve(hexBytes(message));
      };
    });
  });
  print(reply.toUpperCase());
}
