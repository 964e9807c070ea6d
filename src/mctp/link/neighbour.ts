// The bus owner's work for one address: find the endpoint there, give it an EID, and watch it.
import type { Timer } from '../../system/clock';
import { DecodeError } from '../../wire';
import { callControl, controlProtocol, describeEndpoint } from '../control/client';
import { ControlError, getEndpointId, isUnicast, setEndpointId } from '../control/commands';
import { daemonIds } from '../instance-ids';
import { type Peer, Requester, TimeoutError } from '../requester';
import type { Channel, FoundEndpoint, Transport, TransportOptions } from '../transport';
import { TransportError } from '../transport';
import { eidPool } from './eid-pool';
import { type Link, nullEid } from './link';

const checkInterval = { present: 2000, absent: 500 };
const missesToLeave = 3;
const firstDynamicEid = 9;

export class Neighbour {
  endpoint: FoundEndpoint | undefined;

  private readonly peer: Peer;
  private readonly timer: Timer;
  /** What it gets if it has no EID, or one that is taken. */
  private eid: number;
  private misses = 0;
  private checking: Promise<void> | undefined;
  private closed = false;

  /** With `assignFrom`, the endpoint gets our choice of EID even if it has one. */
  constructor(
    private readonly link: Link,
    readonly address: number,
    private readonly assignFrom: number | undefined,
    private readonly options: TransportOptions,
    private readonly onChange: () => void,
  ) {
    const { clock } = options;
    // Claimed now, so that EIDs follow the command line and not the order in which devices wake.
    this.eid = eidPool.claimNext(assignFrom ?? firstDynamicEid, link.eid, this);
    const path = byAddress(link, address);
    this.peer = new Requester(path, controlProtocol, { clock, ids: daemonIds }).peer(nullEid);
    this.timer = clock.timer(() => void this.check());
  }

  /** Looks now, and from then on at intervals. */
  check(): Promise<void> {
    return (this.checking ??= this.look().then(() => {
      this.checking = undefined;
      if (!this.closed) this.timer.after(checkInterval[this.endpoint ? 'present' : 'absent']);
    }));
  }

  forget(): void {
    this.become(undefined);
  }

  close(): void {
    this.closed = true;
    this.timer.cancel();
    this.peer.abandon();
    eidPool.release(this);
  }

  private async look(): Promise<void> {
    try {
      const { eid } = await callControl(this.peer, getEndpointId, {});
      // After a silence it may be another device.
      if (eid !== this.endpoint?.eid || this.misses > 0) {
        this.become({ eid: await this.settleEid(eid), ...(await describeEndpoint(this.peer)) });
      }
      this.misses = 0;
    } catch (error) {
      const expected = [ControlError, DecodeError, TimeoutError, TransportError];
      if (!expected.some((kind) => error instanceof kind)) throw error;
      if (++this.misses >= missesToLeave) this.forget();
    }
  }

  private async settleEid(current: number): Promise<number> {
    const { link } = this;
    const mayKeep = this.assignFrom === undefined || current === this.eid;
    // A tool is a visitor, so it is the one to move.
    if (mayKeep && current === link.eid && this.options.role === 'tool') link.eid = this.eid;
    if (mayKeep && current !== link.eid && eidPool.claim(current, this))
      return (this.eid = current);

    const request = { operation: 'set', eid: this.eid } as const;
    const { eid } = await callControl(this.peer, setEndpointId, request).catch((error: unknown) => {
      if (error instanceof ControlError) return { eid: current };
      throw error;
    });
    // An endpoint may insist on its own EID.
    if (!isUnicast(eid) || eid === link.eid) throw new TransportError('it has no usable EID');
    return eid;
  }

  private become(endpoint: FoundEndpoint | undefined): void {
    if (this.closed || JSON.stringify(endpoint) === JSON.stringify(this.endpoint)) return;
    this.endpoint = endpoint;
    this.onChange();
  }
}

/** Reaches whoever is at `address`, with or without an EID. */
function byAddress(link: Link, address: number): Transport {
  const open: Transport['open'] = (messageType, receiver): Channel => ({
    send: (eid, body) => link.ask(address, { eid, messageType, receiver }, body),
    drain: () => link.port.current?.drain(),
    close: () => undefined,
  });
  return { name: link.name, open, ready: () => link.port.ready(), close: () => undefined };
}
