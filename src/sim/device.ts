import type { deviceTypes } from '../nsm/codes';
import type { Command } from '../nsm/command';
import { setEventSubscription } from '../nsm/commands';
import type { NsmEvent } from '../nsm/events';
import * as nsm from '../nsm/message';
import type { Clock } from '../system/clock';
import { encode } from '../wire';
import { type Answer, Answers, type Behaviour, fieldsOf, keyOf, keyOfRequest } from './answers';
import type { Fault, Outgoing } from './faults';
import { Listing } from './listing';
import { Outbox } from './outbox';
import { mostSeen, RequestLog } from './request-log';
import { bmcEid, type Link, type Responder } from './responder';

export interface Identity {
  readonly eid: number;
  readonly uuid: string;
  readonly type: keyof typeof deviceTypes;
  readonly instance: number;
}

export interface EventOptions {
  readonly acknowledge?: boolean;
  readonly state?: number;
  readonly to?: number;
}

/** From the acceptance of a long-running command to its result, in milliseconds. */
const resultDelay = 10;
const everyCommand = -1;

/** An NSM device on any link, and the handle by which a test watches it and leads it astray. */
export class SimulatedDevice implements Responder, Identity {
  readonly messageType = nsm.nsmMessageType;
  readonly eid: number;
  readonly uuid: string;
  readonly type: Identity['type'];
  readonly instance: number;

  /** Before each response, in milliseconds. */
  latency = 0;
  /** The EID that asked to have events pushed to it. */
  subscriber: number | undefined;
  onSubscribe: (() => void) | undefined;
  readonly requests = new RequestLog();
  /** The latest event acknowledgements that it got. */
  readonly acknowledgements: Buffer[] = [];

  private readonly overrides: Answers;
  private readonly listing: Listing;
  private readonly faults = new Map<number, Fault>();
  private outbox: Outbox | undefined;
  private lastSender = bmcEid;
  private eventCount = 0;

  constructor(
    identity: Identity,
    behaviour: Behaviour,
    readonly clock: Clock,
  ) {
    ({ eid: this.eid, uuid: this.uuid, type: this.type, instance: this.instance } = identity);
    this.overrides = new Answers(behaviour);
    this.listing = new Listing(this.overrides.behaviour);
  }

  attach(link: Link): void {
    const channel = link.open(this.messageType, (eid, body, tag) => this.receive(eid, body, tag));
    this.outbox = new Outbox(channel, this.clock);
  }

  detach(): void {
    this.outbox?.close();
    this.outbox = undefined;
  }

  /** Replaces a command's answer and lists the command. Returns the way back to the usual answer. */
  answer<Q, R>(command: Command<Q, R>, answer: NoInfer<Answer<Q, R>>): () => void {
    // Type 0 is left out, so that an answer that replaces the list is the whole list.
    if (command.messageType > 0 && !this.listing.mentions(command)) this.support(command);
    return this.overrides.set(command, answer);
  }

  support(...commands: Command[]): void {
    for (const command of commands) this.listing.set(command, true);
  }

  /** Takes commands off the supported list, and refuses them. */
  withdraw(...commands: Command[]): void {
    for (const command of commands) this.listing.set(command, false);
  }

  /** For the given commands, or else for all that have no fault of their own. */
  misbehave(fault: Fault, ...commands: Command[]): void {
    for (const key of commands.length > 0 ? commands.map(keyOf) : [everyCommand]) {
      this.faults.set(key, fault);
    }
  }

  behave(): void {
    this.faults.clear();
  }

  /** Sends an event, whether or not anyone has subscribed to it. */
  emit<D>(event: NsmEvent<D>, data: NoInfer<D>, options: EventOptions = {}): void {
    const { acknowledge = false, state = 0, to } = options;
    const instanceId = this.eventCount++ % 32;
    const head = { ...event, instanceId, state, wantsAcknowledgement: acknowledge };
    this.send(nsm.encodeEvent({ ...head, data: encode(event.data, data) }), to);
  }

  /** Sends any bytes unasked: to the subscriber, or else to whoever spoke last. */
  send(body: Buffer, to = this.subscriber ?? this.lastSender): void {
    this.outbox?.send(to, body);
  }

  private receive(sender: number, lent: Buffer, tag: number): void {
    const body = Buffer.from(lent);
    const kind = nsm.kindOf(body);
    if (kind === 'acknowledgement' && this.acknowledgements.push(body) > mostSeen) {
      this.acknowledgements.shift();
    }
    if (kind !== 'request') return;
    this.lastSender = sender;
    this.requests.add({ time: this.clock.now(), body });
    const answer = (): Outgoing[] =>
      this.carryOut(body).map((message, index) => ({
        body: message,
        delay: index === 0 ? 0 : resultDelay,
        isResponse: index === 0,
      }));
    const fault = this.faults.get(keyOfRequest(body)) ?? this.faults.get(everyCommand);
    for (const { body: message, delay, isResponse } of fault ? fault(body, answer) : answer()) {
      this.outbox?.sendAfter(this.latency + delay, sender, message, isResponse ? tag : undefined);
    }
  }

  private carryOut(request: Buffer): Buffer[] {
    const messages = this.listing.behaviour(request);
    const succeeded = messages[0]?.[6] === 0;
    if (succeeded && keyOfRequest(request) === keyOf(setEventSubscription)) {
      const fields = fieldsOf(setEventSubscription, request);
      this.subscriber = fields?.mode === 'push' ? fields.receiverEid : undefined;
      if (this.subscriber !== undefined) this.onSubscribe?.();
    }
    return messages;
  }
}
