import type { Receiver } from '../mctp/transport';
import { PacketServer, type PacketSocket } from '../system/packet-socket';
import { bmcEid } from './responder';

/** A packet is the tag, the device's EID, the MCTP message type, and then the message. */
const prefixSize = 3;

/** A client registers with one byte, its message type. A mock sends this, its type and its EID. */
const mockMarker = 0xff;

export const addressOf = (eid: number, messageType: number): number => (eid << 8) | messageType;

/** The socket of NVIDIA's MCTP demux daemon, with simulated devices where the hardware would be. */
export class DemuxServer {
  /** Packets that a client lost because it had stopped reading. */
  dropped = 0;
  /** A mock joined with an EID that is taken. It gets no requests until that is free. */
  onClash: ((eid: number) => void) | undefined;

  private readonly server: PacketServer;
  private readonly clients = new Map<PacketSocket, number>();
  private readonly mocks = new Map<PacketSocket, number>();

  /**
   * `own` holds the devices of this process, by `addressOf`.
   * @throws with the `code` EADDRINUSE if someone serves `name` already.
   */
  constructor(
    name: string,
    private readonly own: ReadonlyMap<number, { readonly receiver: Receiver }>,
  ) {
    this.server = new PacketServer(name, (socket) => this.admit(socket));
  }

  /** Every client of the type gets the packet, since the server does not track who asked. */
  broadcast(packet: Buffer): void {
    for (const [client, messageType] of this.clients) {
      if (messageType === packet[2] && client.send(packet)) this.dropped++;
    }
  }

  close(): void {
    this.server.close();
  }

  private admit(socket: PacketSocket): void {
    const registration: number[] = [];
    socket.onEnd = () => {
      this.clients.delete(socket);
      this.mocks.delete(socket);
    };
    socket.onPacket = (packet) => {
      if (packet.length !== 1) {
        socket.close();
        return;
      }
      registration.push(packet.readUInt8());
      const [first = 0, messageType = 0, eid] = registration;
      if (first !== mockMarker) this.serveClient(socket, first);
      else if (eid !== undefined) this.serveMock(socket, eid, messageType);
    };
  }

  private serveClient(socket: PacketSocket, messageType: number): void {
    this.clients.set(socket, messageType);
    socket.onPacket = (packet) => {
      if (packet.length < prefixSize) return;
      const address = packet.readUInt16BE(1);
      const device = this.own.get(address);
      if (device) device.receiver(bmcEid, packet.subarray(prefixSize), packet.readUInt8());
      else this.mockAt(address)?.send(packet);
    };
  }

  private mockAt(wanted: number): PacketSocket | undefined {
    for (const [socket, address] of this.mocks) if (address === wanted) return socket;
    return undefined;
  }

  private serveMock(socket: PacketSocket, eid: number, messageType: number): void {
    const address = addressOf(eid, messageType);
    if (this.own.has(address) || this.mockAt(address)) this.onClash?.(eid);
    this.mocks.set(socket, address);
    socket.onPacket = (packet) => {
      if (packet.length < prefixSize) return;
      // NVIDIA's mock puts the destination here when it sends an event.
      packet[1] = eid;
      this.broadcast(packet);
    };
  }
}
