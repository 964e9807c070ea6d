import type { Command } from '../../pldm/command';
import * as pldm from '../../pldm/message';
import { allCommands, commandOf } from '../../pldm/table';
import type { Clock } from '../../system/clock';
import { DecodeError } from '../../wire';
import type { Fault, Outgoing } from '../faults';
import { Outbox } from '../outbox';
import type { Link, Responder } from '../responder';
import { base } from './base';
import { bios } from './bios';
import { inventory } from './inventory';
import type { Model } from './model';
import { platform } from './platform';

const { invalidLength, invalidType, unsupportedCommand } = pldm.completionCodes;

/** A PLDM terminus on any link, and the handle by which a test leads it astray. */
export class Terminus implements Responder, Model {
  readonly messageType = pldm.pldmMessageType;
  readonly eid: number;
  readonly uuid: string;

  tid: number;
  /** Small, so that most tables and some records take several parts. */
  partSize = 64;
  /** Before each response, in milliseconds. */
  latency = 0;
  fault: Fault | undefined;

  private readonly answers = new Map<Command, (request: never) => unknown>();
  private outbox: Outbox | undefined;

  constructor(
    { eid, uuid }: Pick<Responder, 'eid' | 'uuid'>,
    private readonly clock: Clock,
  ) {
    this.eid = this.tid = eid;
    this.uuid = uuid;
    for (const part of [base, platform, inventory, bios]) part(this);
  }

  on<Q, R>(command: Command<Q, R>, answer: (request: Q) => NoInfer<R>): void {
    this.answers.set(command, answer);
  }

  attach(link: Link): void {
    const channel = link.open(this.messageType, (eid, body, tag) => this.receive(eid, body, tag));
    this.outbox = new Outbox(channel, this.clock);
  }

  detach(): void {
    this.outbox?.close();
    this.outbox = undefined;
  }

  private receive(sender: number, request: Buffer, tag: number): void {
    if (!pldm.isRequest(request)) return;
    const answer = (): Outgoing[] => [{ body: this.carryOut(request), delay: 0, isResponse: true }];
    for (const { body, delay } of this.fault ? this.fault(request, answer) : answer()) {
      this.outbox?.sendAfter(this.latency + delay, sender, body, tag);
    }
  }

  private carryOut(request: Buffer): Buffer {
    const command = commandOf(request);
    const answer = command && this.answers.get(command);
    if (!answer) {
      const hasType = allCommands.some(({ type }) => type === pldm.typeOf(request));
      return pldm.encodeCompletion(request, hasType ? unsupportedCommand : invalidType);
    }
    try {
      const value = answer(pldm.decodeRequest(command, request) as never);
      return pldm.encodeResponse(command, request, value);
    } catch (error) {
      if (error instanceof DecodeError) return pldm.encodeCompletion(request, invalidLength);
      if (!(error instanceof pldm.PldmError)) throw error;
      return pldm.encodeCompletion(request, error.completionCode);
    }
  }
}
