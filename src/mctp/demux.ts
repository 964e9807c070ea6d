// NVIDIA's demux socket. A client names its MCTP type, and then each packet is `tag, EID, type, body`.
import { codeOf } from '../system/addon';
import { PacketSocket } from '../system/packet-socket';
import { printable } from '../system/text';
import { KeptOpen } from './kept-open';
import { type SocketChannel, socketTransport } from './socket-transport';
import { checkSize, longestMessage, type Receiver, replyTag, tagOwner } from './transport';
import { type Transport, TransportError, type TransportOptions } from './transport';

export const defaultDemuxAddress = '\0mctp-pcie-mux';

/** The socket that `demux:NAME` means: a path if it starts with `/` or `.`, else abstract. */
export function demuxAddress(name: string): string {
  return /^[/.]/.test(name) ? name : `\0${name.replace(/^@/, '')}`;
}

/** The `--transport` value that means the socket `address`. */
export function demuxSpec(address: string): string {
  if (address === defaultDemuxAddress) return 'demux';
  if (address.startsWith('\0')) return `demux:${address.slice(1).replace(/^[/.@]/, '@$&')}`;
  return `demux:${address.replace(/^[^/.]/, './$&')}`;
}

const prefixSize = 3;
const registerAsDevice = 0xff;
/** The demux daemon keeps protocols apart by fixed tags, and NSM's is 3. */
const requestTag = (messageType: number): number => tagOwner | (messageType === 0x7e ? 3 : 0);

export function demuxTransport(address: string, options: TransportOptions): Transport {
  const name = printable(demuxSpec(address));
  const outgoing = Buffer.allocUnsafeSlow(prefixSize + longestMessage);

  function openChannel(messageType: number, receiver: Receiver): SocketChannel {
    const { role, identity } = options;
    const registration =
      role === 'device' ? [registerAsDevice, messageType, identity?.eid ?? 0] : [messageType];
    const requestHead = Buffer.of(requestTag(messageType), 0, messageType);

    const link = new KeptOpen(name, options, (lost) => {
      const socket = connect(address);
      for (const byte of registration) socket.send(Buffer.of(byte));
      socket.onEnd = () => lost('the demux daemon hung up');
      socket.onPacket = (packet, _, arrival) => {
        if (packet[2] !== messageType) return;
        receiver(packet[1] ?? 0, packet.subarray(prefixSize), packet[0] ?? 0, arrival);
      };
      return socket;
    });

    return {
      send(eid, body, replyTo) {
        checkSize(name, body);
        outgoing[0] = replyTo === undefined ? requestTag(messageType) : replyTag(replyTo);
        outgoing[1] = eid;
        outgoing[2] = messageType;
        outgoing.set(body, prefixSize);
        const error = link.get().send(outgoing, prefixSize + body.length);
        if (error) throw new TransportError(`${name}: ${error.message}`);
      },
      chain(eid, requests, success, time) {
        requestHead[1] = eid;
        link.current?.chain(requestHead, requests, success, time);
      },
      drain: () => link.current?.drain(),
      ready: () => link.ready(),
      close: () => link.close(),
    };
  }

  return socketTransport(name, openChannel);
}

function connect(address: string): PacketSocket {
  try {
    return PacketSocket.connect(address);
  } catch (error) {
    if (codeOf(error) !== 'ECONNREFUSED' && codeOf(error) !== 'ENOENT') throw error;
    const socket = printable(address.replace(/^\0/, '@'));
    throw new Error(`no demux daemon serves the socket ${socket}`, { cause: error });
  }
}
