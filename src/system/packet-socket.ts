import { closeSync, lstatSync, rmSync } from 'node:fs';
import { getSystemErrorMap } from 'node:util';
import { addon, codeOf, type PacketReader, pollEvents, type Watcher } from './addon';
import { connectUnix, listenUnix } from './unix-socket';

/** Longer packets are dropped. It fits MCTP's largest message and any prefix. */
export const longestPacket = 0x10000 + 64;

/** The most that one wake-up reads, so that a flood cannot starve timers. */
const batchSize = 8;
const batchesPerDrain = 64;
/** The most that may wait while chains run. */
const heldPackets = 128;
const heldBytes = 16 * 1024;

const noSender = Buffer.alloc(0);

/** How the packet that is being delivered came in. */
export interface Arrival {
  /** How many milliseconds ago. */
  readonly age: number;
  /** It set off the next request of its chain. */
  readonly continued: boolean;
}

/** A socket that keeps message boundaries. Empty and oversized packets are dropped. */
export class PacketSocket {
  /** All three are only lent. `sender` is a sockaddr, if the socket was given its size. */
  onPacket: ((packet: Buffer, sender: Buffer, arrival: Arrival) => void) | undefined;
  /** The peer hung up or the socket failed, and it has been closed. `close` does not call this. */
  onEnd: ((cause: Error) => void) | undefined;

  // Pages that no packet reaches are never made resident.
  private readonly storage = Buffer.allocUnsafeSlow(heldBytes + batchSize * longestPacket);
  private readonly entries = new Int32Array(3 * (heldPackets + batchSize));
  private readonly arrival = { age: 0, continued: false };
  private readonly reader: PacketReader;
  private closed = false;
  private delivering = false;

  /** @throws with the `code` ECONNREFUSED or ENOENT if nobody serves `name`. */
  static connect(name: string): PacketSocket {
    return new PacketSocket(connectUnix(name, 'seqpacket'));
  }

  /** Takes over `fd`. */
  constructor(
    readonly fd: number,
    private readonly addressSize = 0,
  ) {
    const { deliver, storage, entries } = this;
    const { PacketReader } = addon();
    this.reader = new PacketReader(fd, deliver, storage, entries, addressSize, longestPacket);
  }

  get isClosed(): boolean {
    return this.closed;
  }

  /** Never throws. Returns why the packet was not sent: the peer is gone, or its queue is full. */
  send(packet: Uint8Array, length = packet.length, to?: Uint8Array): Error | undefined {
    if (this.closed) return new Error('the socket is closed');
    try {
      const sent = addon().sendPacket(this.fd, packet, length, to);
      return sent === undefined ? new Error('the send queue is full') : undefined;
    } catch (error) {
      return error as Error;
    }
  }

  chain(head: Uint8Array, bodies: readonly Uint8Array[], success: Uint8Array, time: number): void {
    if (!this.closed) this.reader.chain(head, bodies, success, time);
  }

  /** Delivers what has already arrived. */
  drain(): void {
    for (let batch = 0; batch < batchesPerDrain && !this.closed && !this.delivering; batch++) {
      const count = this.reader.read();
      this.deliver(count);
      if (count < batchSize) return;
    }
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.reader.close();
    closeSync(this.fd);
  }

  private readonly deliver = (count: number): void => {
    if (count < 0) {
      this.close();
      this.onEnd?.(new Error(getSystemErrorMap().get(count)?.[1] ?? `error ${-count}`));
      return;
    }
    this.delivering = true;
    try {
      const { storage, entries, addressSize, arrival } = this;
      for (let index = 0, end = 0; index < count && !this.closed; index++) {
        const start = end + addressSize;
        const sender = addressSize > 0 ? storage.subarray(end, start) : noSender;
        end = start + (entries[3 * index] ?? 0);
        arrival.age = (entries[3 * index + 1] ?? 0) / 1000;
        arrival.continued = entries[3 * index + 2] === 1;
        if (end > start) this.onPacket?.(storage.subarray(start, end), sender, arrival);
      }
    } finally {
      this.delivering = false;
    }
  };
}

const mostClients = 512;

/** Listens on a SEQPACKET socket. Clients beyond `mostClients` are hung up on. */
export class PacketServer {
  private readonly clients = new Set<PacketSocket>();
  private readonly fd: number;
  private readonly watcher: Watcher;
  private closed = false;

  /** @throws with the `code` EADDRINUSE if someone serves `name` already. */
  constructor(
    private readonly name: string,
    onClient?: (client: PacketSocket) => void,
  ) {
    if (isAbandoned(name)) rmSync(name);
    this.fd = listenUnix(name, 'seqpacket');
    this.watcher = new (addon().Watcher)(this.fd, () => {
      const fd = addon().accept(this.fd);
      if (fd === undefined) return;
      for (const client of this.clients) if (client.isClosed) this.clients.delete(client);
      if (this.clients.size >= mostClients) {
        closeSync(fd);
        return;
      }
      const client = new PacketSocket(fd);
      this.clients.add(client);
      onClient?.(client);
    });
    this.watcher.watch(pollEvents.readable);
  }

  /** A client whose queue is full misses the packet. */
  broadcast(packet: Uint8Array): void {
    for (const client of this.clients) if (!client.isClosed) client.send(packet);
  }

  /** Hangs up on every client too, and removes the socket's file. */
  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.watcher.close();
    closeSync(this.fd);
    for (const client of this.clients) client.close();
    if (!this.name.startsWith('\0')) rmSync(this.name, { force: true });
  }
}

/** Whether `name` is a socket's file that a killed server left behind. */
function isAbandoned(name: string): boolean {
  if (name.startsWith('\0') || !lstatSync(name, { throwIfNoEntry: false })?.isSocket())
    return false;
  try {
    closeSync(connectUnix(name, 'seqpacket'));
    return false;
  } catch (error) {
    return codeOf(error) === 'ECONNREFUSED';
  }
}
