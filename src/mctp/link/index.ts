import { controlMessageType } from '../control/commands';
import { answerControl, type LocalEndpoint } from '../control/responder';
import type { Channel, FoundEndpoint, Receiver, Transport, TransportOptions } from '../transport';
import { TransportError } from '../transport';
import type { Binding } from './binding';
import type { Message } from './codec';
import { machineUuid } from './identity';
import { Link } from './link';
import { Neighbour } from './neighbour';

/** The settings that every binding takes. */
export interface LinkSettings {
  readonly eid?: number;
  readonly assign?: number;
  readonly mtu?: number;
  readonly owner?: boolean;
}

const baselineMtu = 64;
const defaultEid = 8;

type EndpointListener = (endpoints: readonly FoundEndpoint[], localEid: number) => void;

/** A transport on which we are the MCTP stack: an endpoint, and as a rule the bus owner too. */
export class LinkTransport implements Transport {
  private readonly link: Link;
  private readonly isBusOwner: boolean;
  private readonly neighbours: Neighbour[];
  private readonly receivers = new Map<number, Receiver>();
  private readonly listeners: EndpointListener[] = [];
  /** By EID, the address from which a request last came. */
  private readonly callers = new Map<number, number>();
  private readonly started: Promise<unknown>;

  constructor(
    readonly name: string,
    private readonly binding: Binding,
    settings: LinkSettings,
    private readonly options: TransportOptions,
  ) {
    const eid = settings.eid ?? options.identity?.eid ?? defaultEid;
    const mtu = settings.mtu ?? binding.defaultMtu ?? baselineMtu;
    const report = (problem: string | undefined): void => {
      options.report?.(problem);
      if (problem) for (const neighbour of this.neighbours) neighbour.forget();
    };
    this.link = new Link(name, eid, binding, mtu, { ...options, report });
    this.link.onRequest = (message) => this.take(message);
    this.isBusOwner = (settings.owner ?? options.role !== 'device') && binding.peers.length > 0;
    this.neighbours = (this.isBusOwner ? binding.peers : []).map(
      (peer) => new Neighbour(this.link, peer, settings.assign, options, () => this.announce()),
    );
    const discover = (): Promise<unknown> => Promise.all(this.neighbours.map((n) => n.check()));
    this.started = this.link.port.ready().then(discover, discover);
  }

  get dropped(): Readonly<Record<string, number>> {
    return this.link.dropped;
  }

  open(messageType: number, receiver: Receiver): Channel {
    const { link, receivers } = this;
    receivers.set(messageType, receiver);
    let isOpen = true;
    const whileOpen: Receiver = (...message) => isOpen && receiver(...message);
    return {
      send: (eid, body, replyTo) => {
        const peer = this.addressOf(eid);
        if (replyTo === undefined) link.ask(peer, { eid, messageType, receiver: whileOpen }, body);
        else link.answer(peer, eid, replyTo, messageType, body);
      },
      drain: () => link.port.current?.drain(),
      close() {
        isOpen = false;
        if (receivers.get(messageType) === receiver) receivers.delete(messageType);
      },
    };
  }

  /** As bus owner, it also waits for the first look at each address. */
  async ready(): Promise<void> {
    await this.link.port.ready();
    await this.started;
  }

  watchEndpoints(listener: EndpointListener): void {
    this.listeners.push(listener);
    listener(this.endpoints(), this.link.eid);
  }

  close(): void {
    for (const neighbour of this.neighbours) neighbour.close();
    this.link.port.close();
  }

  /** If two devices insist on one EID, the first has it. */
  private endpoints(): FoundEndpoint[] {
    const found = this.neighbours.flatMap(({ endpoint }) => endpoint ?? []);
    return found.filter((endpoint) => found.find(({ eid }) => eid === endpoint.eid) === endpoint);
  }

  private announce(): void {
    for (const listener of this.listeners) listener(this.endpoints(), this.link.eid);
  }

  private addressOf(eid: number): number {
    const { peers } = this.binding;
    const address =
      this.neighbours.find(({ endpoint }) => endpoint?.eid === eid)?.address ??
      this.callers.get(eid) ??
      (peers.length === 1 ? peers[0] : undefined);
    if (address !== undefined) return address;
    throw new TransportError(`${this.name}: no endpoint has EID ${eid}`);
  }

  private take({ peer, source, tag, bytes }: Message): void {
    const messageType = bytes.readUInt8(0);
    const body = bytes.subarray(1);
    this.callers.set(source, peer);
    if (messageType !== controlMessageType) {
      if (this.addressOf(source) === peer) this.receivers.get(messageType)?.(source, body, tag);
      return;
    }
    const us = this.localEndpoint(peer);
    const response = answerControl(body, us);
    this.link.eid = us.eid;
    try {
      if (response) this.link.answer(peer, source, tag, messageType, response);
    } catch (error) {
      // The sender asks again.
      if (!(error instanceof TransportError)) throw error;
    }
  }

  private localEndpoint(peer: number): LocalEndpoint {
    const neighbour = this.neighbours.find(({ address }) => address === peer);
    return {
      eid: this.link.eid,
      isBusOwner: this.isBusOwner,
      uuid: () => this.options.identity?.uuid ?? machineUuid(),
      messageTypes: () => [...new Set([controlMessageType, ...this.receivers.keys()])],
      discover: () => queueMicrotask(() => void neighbour?.check()),
    };
  }
}
