import { demuxTransport } from '../mctp/demux';
import { type Channel, type Receiver, replyTag, tagOwner } from '../mctp/transport';
import { codeOf } from '../system/addon';
import type { Clock, Timer } from '../system/clock';
import { addressOf, DemuxServer } from './demux-server';
import { bmcEid, type Link } from './responder';

export type DemuxRole = 'serving' | 'joined';

interface Port {
  readonly eid: number;
  readonly messageType: number;
  readonly receiver: Receiver;
  /** To the server, when that is another process. */
  joined?: Channel | undefined;
}

const eventTag = tagOwner | 3;
const takeOverDelay = 100;

/** Puts responders behind a demux socket: it joins whoever serves it, and otherwise serves it. */
export class Demux {
  role: DemuxRole | undefined;
  onRole: ((role: DemuxRole) => void) | undefined;
  onClash: DemuxServer['onClash'];
  server: DemuxServer | undefined;

  private readonly ports = new Map<number, Port>();
  private readonly takeOver: Timer;

  /** A `name` that starts with NUL is abstract, and any other is a path. */
  constructor(
    readonly name: string,
    private readonly clock: Clock,
  ) {
    this.takeOver = clock.timer(() => this.start());
  }

  link(eid: number): Link {
    return {
      open: (messageType, receiver) => {
        const address = addressOf(eid, messageType);
        if (this.ports.has(address)) throw new Error(`two devices have EID ${eid}`);
        const port: Port = { eid, messageType, receiver };
        this.ports.set(address, port);
        if (this.role === 'joined') this.join(port);
        return {
          send: (_eid, body, replyTo) => {
            const tag = replyTo === undefined ? eventTag : replyTag(replyTo);
            if (port.joined) port.joined.send(eid, body, replyTo);
            else this.server?.broadcast(Buffer.concat([Buffer.of(tag, eid, messageType), body]));
          },
          drain: () => port.joined?.drain(),
          close: () => {
            port.joined?.close();
            this.ports.delete(address);
          },
        };
      },
    };
  }

  /** @throws if the socket can be neither served nor joined. */
  start(): void {
    this.stop();
    try {
      this.server = new DemuxServer(this.name, this.ports);
      this.server.onClash = this.onClash;
      this.role = 'serving';
    } catch (error) {
      if (codeOf(error) !== 'EADDRINUSE') throw error;
      for (const port of this.ports.values()) this.join(port);
      this.role = 'joined';
    }
    this.onRole?.(this.role);
  }

  /** Hangs up, as a demux daemon does when it is killed. The devices keep their state. */
  stop(): void {
    this.takeOver.cancel();
    this.server?.close();
    this.server = this.role = undefined;
    for (const port of this.ports.values()) {
      port.joined?.close();
      port.joined = undefined;
    }
  }

  private join(port: Port): void {
    const { eid, messageType, receiver } = port;
    const transport = demuxTransport(this.name, {
      clock: this.clock,
      role: 'device',
      identity: { eid },
      report: (problem) => {
        if (problem) this.takeOver.after(takeOverDelay);
      },
    });
    port.joined = transport.open(messageType, (_eid, body, tag) => receiver(bmcEid, body, tag));
  }
}
