import { messageOf } from '../../system/text';
import { KeptOpen } from '../kept-open';
import { checkSize, type Receiver, replyTag, tagOwner } from '../transport';
import { TransportError, type TransportOptions } from '../transport';
import type { Binding, Port, PortContext } from './binding';
import { dropKinds, type Message } from './codec';

export const nullEid = 0;
const broadcastEid = 0xff;
const tagCount = 8;
const warningInterval = 60_000;

interface Question {
  readonly eid: number;
  readonly messageType: number;
  readonly receiver: Receiver;
}

interface Neighbour {
  lastTag: number;
  /** By tag, the latest request that had it. */
  readonly questions: (Question | undefined)[];
}

/** Whole messages over one binding: it picks tags, and gives each reply to whoever asked. */
export class Link {
  /** Takes the requests and events that are meant for us. */
  onRequest: ((message: Message) => void) | undefined;
  readonly dropped: Record<string, number> = {};
  readonly port: KeptOpen<Port>;

  private readonly neighbours = new Map<number, Neighbour>();
  private sequence = 0;
  private quietUntil = 0;

  constructor(
    readonly name: string,
    public eid: number,
    binding: Binding,
    mtu: number,
    private readonly options: TransportOptions,
  ) {
    const { clock, role } = options;
    const unsent = (): void => this.count('unsent');
    this.port = new KeptOpen(name, options, async (lost) =>
      binding.open({ clock, role, mtu, receive: this.receive, unsent, lost }),
    );
  }

  /** Starts an exchange with `question.eid`, by way of the address `peer`. */
  ask(peer: number, question: Question, body: Buffer): void {
    const neighbour = this.neighbours.get(peer) ?? { lastTag: -1, questions: [] };
    this.neighbours.set(peer, neighbour);
    const tag = (neighbour.lastTag = (neighbour.lastTag + 1) % tagCount);
    neighbour.questions[tag] = question;
    this.send(peer, question.eid, tagOwner | tag, question.messageType, body);
  }

  answer(peer: number, eid: number, tag: number, messageType: number, body: Buffer): void {
    this.send(peer, eid, replyTag(tag), messageType, body);
  }

  private send(peer: number, eid: number, tag: number, messageType: number, body: Buffer): void {
    checkSize(this.name, body);
    const port = this.port.get();
    const bytes = Buffer.concat([Buffer.of(messageType), body]);
    const message = { peer, source: this.eid, destination: eid, tag, bytes };
    const frames = port.codec.encode(message, this.sequence);
    this.sequence = (this.sequence + frames.length) % 4;
    try {
      port.write(frames, tag < tagOwner);
    } catch (error) {
      throw new TransportError(`${this.name}: ${messageOf(error)}`);
    }
  }

  private readonly receive: PortContext['receive'] = (input) => {
    const codec = this.port.current?.codec;
    const messages = codec?.decode(input, this.options.clock.now()) ?? [];
    const drops = codec?.takeDrops();
    if (drops) this.countDrops(drops);
    for (const message of messages) this.deliver(message);
    if (messages.length > 0) return 'message';
    return drops ? 'dropped' : 'part';
  };

  private deliver(message: Message): void {
    const { peer, source, destination, tag, bytes } = message;
    const question = this.neighbours.get(peer)?.questions[tag];
    if (destination !== this.eid && destination !== nullEid && destination !== broadcastEid) {
      this.count('unexpected');
    } else if (tag & tagOwner) {
      this.onRequest?.(message);
    } else if (question && answers(question, source, bytes)) {
      question.receiver(question.eid, bytes.subarray(1), tag);
    } else {
      this.count('unexpected');
    }
  }

  private countDrops(drops: readonly number[]): void {
    dropKinds.forEach((kind, index) => this.count(kind, drops[index]));
    const now = this.options.clock.now();
    if (now < this.quietUntil) return;
    this.quietUntil = now + warningInterval;
    const totals = Object.entries(this.dropped).map(([kind, count]) => `${kind} ${count}`);
    this.options.warn?.(`${this.name}: dropped a bad frame; so far: ${totals.join(', ')}`);
  }

  private count(kind: string, more = 1): void {
    if (more > 0) this.dropped[kind] = (this.dropped[kind] ?? 0) + more;
  }
}

const integrityCheckBit = 0x80;

function answers({ eid, messageType }: Question, source: number, bytes: Buffer): boolean {
  const isFromAsked = eid === source || eid === nullEid || eid === broadcastEid;
  return isFromAsked && ((bytes.readUInt8(0) ^ messageType) & ~integrityCheckBit) === 0;
}
