// The kernel gives a type's requests and events to one bound socket, yet a tool needs them too:
// a long-running result is an event. So the daemon binds, and repeats them on a local socket.
import { PacketServer, PacketSocket } from '../../system/packet-socket';
import { KeptOpen } from '../kept-open';
import type { TransportOptions } from '../transport';
import { addressField, addressSize, anyEid, mctpAddress, mctpSocket } from './socket';

export type OnMessage = (body: Buffer, sender: Buffer) => void;

/** Where the messages that others start come from. */
export interface EventSource {
  /** Called before each request. */
  refresh?(): void;
  drain(): void;
  close(): void;
}

export function eventSource(
  name: string,
  network: number,
  messageType: number,
  options: TransportOptions,
  onMessage: OnMessage,
): EventSource {
  const { role, clock, identity } = options;
  const eid = role === 'device' ? identity?.eid : undefined;
  const address = mctpAddress(network, eid ?? anyEid, messageType);
  const relayName = `\0nsmd-mctp-events-${network}-${messageType}`;
  if (role === 'tool') return borrowEvents(address, relayName, onMessage);

  const relay =
    role === 'daemon'
      ? new KeptOpen(name, { clock }, () => new PacketServer(relayName))
      : undefined;
  const bound = new KeptOpen(name, options, (lost) => {
    const socket = mctpSocket(address);
    socket.onEnd = lost;
    socket.onPacket = (body, sender) => {
      relay?.current?.broadcast(Buffer.concat([sender, body]));
      onMessage(body, sender);
    };
    return socket;
  });
  return {
    drain: () => bound.current?.drain(),
    close() {
      bound.close();
      relay?.close();
    },
  };
}

/** Listens to the daemon if one runs. Else it binds, and gives way as soon as a daemon starts. */
function borrowEvents(address: Buffer, relayName: string, onMessage: OnMessage): EventSource {
  let relay: PacketSocket | undefined;
  let bound: PacketSocket | undefined;
  return {
    refresh() {
      if (relay && !relay.isClosed) return;
      relay = ifPossible(() => PacketSocket.connect(relayName));
      if (relay) {
        bound?.close();
        bound = undefined;
        relay.onPacket = (packet) => onMessage(packet.subarray(addressSize), packet);
      } else {
        bound ??= ifPossible(() => bindPolitely(address));
        if (bound) bound.onPacket = onMessage;
      }
    },
    drain: () => (relay ?? bound)?.drain(),
    close() {
      relay?.close();
      bound?.close();
    },
  };
}

/** Other daemons bind to every network, and a bind to one would silently take that from them. */
function bindPolitely(address: Buffer): PacketSocket {
  mctpSocket(Buffer.from(address).fill(0, addressField.network, addressField.eid)).close();
  return mctpSocket(address);
}

function ifPossible(open: () => PacketSocket): PacketSocket | undefined {
  try {
    return open();
  } catch {
    return undefined;
  }
}
