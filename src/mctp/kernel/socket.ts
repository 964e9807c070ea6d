// Linux's AF_MCTP sockets, and the structures of <linux/mctp.h>.
import { endianness } from 'node:os';
import { addon, codeOf } from '../../system/addon';
import { PacketSocket } from '../../system/packet-socket';
import { messageOf } from '../../system/text';
import { openSocket } from '../../system/unix-socket';

const mctpFamily = 45;
const datagram = 2;

export const defaultNetwork = 1;
export const anyEid = 0xff;

/** The offsets in a sockaddr_mctp. */
export const addressField = { network: 4, eid: 8, type: 9, tag: 10 } as const;
export const addressSize = 12;

export function mctpAddress(network: number, eid: number, messageType: number): Buffer {
  const address = Buffer.alloc(addressSize);
  address[`writeUInt16${endianness()}`](mctpFamily);
  address[`writeUInt32${endianness()}`](network, addressField.network);
  address[addressField.eid] = eid;
  address[addressField.type] = messageType;
  return address;
}

/** Bound to `address`, it gets requests and events; otherwise the replies to what it sends. */
export function mctpSocket(address?: Buffer): PacketSocket {
  try {
    const fd = openSocket(mctpFamily, datagram, (fresh) => address && addon().bind(fresh, address));
    return new PacketSocket(fd, addressSize);
  } catch (error) {
    throw new Error(explain(error), { cause: error });
  }
}

const explanations: Partial<Record<string, string>> = {
  EAFNOSUPPORT: 'this kernel has no MCTP support (CONFIG_MCTP)',
  EACCES: 'MCTP needs CAP_NET_RAW to send, and CAP_NET_BIND_SERVICE to receive events',
  EADDRINUSE: 'another program receives the events of this message type',
  EHOSTUNREACH: 'the kernel has no route to it, or no local EID (see `mctp route`)',
  ENOENT: 'it is a local EID, and no program answers there',
  EBUSY: 'all 8 message tags for it are in use',
};

export function explain(error: unknown): string {
  return explanations[codeOf(error) ?? ''] ?? messageOf(error);
}

export interface ReservedTag {
  /** What to send with. */
  readonly tag: number;
  release(): void;
}

/** Undefined if the kernel is too old for that, or has no tag left. */
export function reserveTag(
  socket: PacketSocket,
  network: number,
  eid: number,
): ReservedTag | undefined {
  // The calls that take a network came years after those that assume the default one.
  const [reserve, release, argument, tagOffset] =
    network === defaultNetwork
      ? [0x89e0, 0x89e1, Buffer.of(eid, 0, 0, 0), 1]
      : [0x89e2, 0x89e3, Buffer.alloc(12).fill(eid, 4, 5), 8];
  if (network !== defaultNetwork) argument[`writeUInt32${endianness()}`](network);
  const succeeds = (request: number): boolean => {
    try {
      return !socket.isClosed && addon().ioctl(socket.fd, request, argument) === 0;
    } catch {
      return false;
    }
  };
  if (!succeeds(reserve)) return undefined;
  return { tag: argument.readUInt8(tagOffset), release: () => void succeeds(release) };
}
