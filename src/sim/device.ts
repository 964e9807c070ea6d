import { completionCodes, type deviceTypes } from '../nsm/codes';
import type { Command } from '../nsm/command';
import { getSupportedCommandCodes, getSupportedMessageTypes } from '../nsm/commands/discovery';
import * as nsm from '../nsm/message';
import type { Clock } from '../system/clock';
import { type Answer, Answers, type Behaviour, keyOf, keyOfRequest } from './answers';
import type { Fault, Outgoing } from './faults';
import { Outbox } from './outbox';
import { mostSeen, RequestLog } from './request-log';
import { bmcEid, type Link, type Responder } from './responder';

export interface Identity {
  readonly eid: number;
  readonly uuid: string;
  readonly type: keyof typeof deviceTypes;
  readonly instance: number;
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
  readonly requests = new RequestLog();
  /** The latest event acknowledgements that it got. */
  readonly acknowledgements: Buffer[] = [];

  private readonly overrides: Answers;
  /** Commands added to or taken off the supported list. */
  private readonly listed = new Map<number, boolean>();
  private readonly faults = new Map<number, Fault>();
  private outbox: Outbox | undefined;
  private lastSender = bmcEid;

  constructor(
    identity: Identity,
    behaviour: Behaviour,
    readonly clock: Clock,
  ) {
    ({ eid: this.eid, uuid: this.uuid, type: this.type, instance: this.instance } = identity);
    const listing = new Answers(behaviour);
    listing.set(getSupportedMessageTypes, (_, usual) => {
      const added = [...this.listed].flatMap(([key, listed]) => (listed ? [key >> 8] : []));
      return { messageTypes: [...usual().messageTypes, ...added] };
    });
    listing.set(getSupportedCommandCodes, ({ messageType }, usual) => {
      const { codes } = usual();
      const isListed = (code: number): boolean =>
        this.listed.get(keyOf({ messageType, code })) ?? codes.includes(code);
      return { codes: [...Array(256).keys()].filter(isListed) };
    });
    this.overrides = new Answers((request) =>
      this.listed.size > 0 ? listing.behaviour(request) : behaviour(request),
    );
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
    if (!this.listed.has(keyOf(command))) this.support(command);
    return this.overrides.set(command, answer);
  }

  support(...commands: Command[]): void {
    for (const command of commands) this.listed.set(keyOf(command), true);
  }

  /** Takes commands off the supported list, and refuses them. */
  withdraw(...commands: Command[]): void {
    for (const command of commands) this.listed.set(keyOf(command), false);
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
    return this.listed.get(keyOfRequest(request)) === false
      ? [nsm.encodeRefusal(request, completionCodes.unsupportedCommand)]
      : this.overrides.behaviour(request);
  }
}
