import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { controlMessageType, getUuid } from '../../../mctp/control/commands';
import { type CapturedMessage, largestCapture, messagesIn } from '../../../mctp/pcap';
import { kindOf, nsmMessageType, nsmProtocol } from '../../../nsm/message';
import { hex, hexBytes, messageOf } from '../../../system/text';
import { exitStatus, UsageError } from '../../errors';
import { readLimited } from '../../files';
import { byte } from '../../numbers';
import { print, toJson } from '../../output';
import { Conversation, type Explanation } from './explain';

interface Flags {
  readonly json?: boolean;
  readonly mctp_eid?: number;
}

type Line = Explanation &
  Partial<Pick<CapturedMessage, 'eid' | 'direction' | 'recalled'>> & {
    time?: string;
    unanswered?: boolean;
  };

const oneLine = (value: unknown): string => toJson(value).replace(/\n */g, ' ');

function explainOther({ messageType, body }: CapturedMessage): Explanation {
  const isUuid = messageType === controlMessageType && body[1] === getUuid.code;
  const name = isUuid ? 'GetEndpointUuid' : `MCTP type ${hex(messageType)}`;
  return { kind: 'other', name, bytes: body };
}

/** The requests that their device had not answered when it was sent the next. */
function unansweredIn(messages: readonly CapturedMessage[]): Set<CapturedMessage> {
  const unanswered = new Set<CapturedMessage>();
  const awaited = new Map<number, CapturedMessage>();
  for (const message of messages) {
    const { eid, body, messageType, direction } = message;
    if (messageType !== nsmMessageType) continue;
    const request = awaited.get(eid);
    if (direction === 'tx' && kindOf(body) === 'request') {
      if (request) unanswered.add(request);
      awaited.set(eid, message);
    } else if (request && kindOf(body) === 'response' && nsmProtocol.answers(request.body, body)) {
      awaited.delete(eid);
    }
  }
  return unanswered;
}

/** A file that was cut short gives what it has, and then the error. */
function* linesOfFile(file: string, only: number | undefined): Generator<Line> {
  const messages: CapturedMessage[] = [];
  let problem: string | undefined;
  try {
    for (const message of messagesIn(readLimited(file, largestCapture))) {
      if (message.eid === (only ?? message.eid)) messages.push(message);
    }
    const whose = only === undefined ? '' : ` of EID ${only}`;
    if (messages.length === 0) problem = `it holds no MCTP message${whose}`;
  } catch (error) {
    problem = messageOf(error);
  }
  yield* linesOfCapture(messages);
  const part = messages.length > 0 ? 'the rest of ' : '';
  if (problem) throw new Error(`cannot decode ${part}${file}: ${problem}`);
}

function* linesOfCapture(messages: readonly CapturedMessage[]): Generator<Line> {
  const unanswered = unansweredIn(messages);
  const conversations = new Map<number, Conversation>();
  for (const message of messages) {
    const { time, eid, direction, recalled, messageType, body, size } = message;
    const conversation = conversations.get(eid) ?? new Conversation();
    conversations.set(eid, conversation);
    const isNsm = messageType === nsmMessageType;
    const explanation = isNsm
      ? conversation.explain(body, size - body.length)
      : explainOther(message);
    const marks = { recalled, unanswered: unanswered.has(message) };
    yield { time: new Date(time).toISOString(), eid, direction, ...marks, ...explanation };
  }
}

/** Takes `10de80`, `10 de 80` and `0x10 0xde 0`, with or without the MCTP type before it. */
function parseHex(text: string): Buffer {
  const words = text.trim().split(/[\s:]+/);
  const digits = words.map((word) => word.replace(/^0x/i, '').replace(/^.$/, '0$&'));
  if (!digits.every((word) => /^([\da-f]{2})+$/i.test(word))) {
    throw new UsageError(`"${text.trim().slice(0, 200)}" is neither a file nor bytes in hex`);
  }
  return Buffer.from(digits.join('').replace(/^7e(?=10de)/i, ''), 'hex');
}

function linesOfHex(words: readonly string[]): Line[] {
  const conversation = new Conversation();
  const texts = words
    .join(' ')
    .trim()
    // What `nsmtool -v` prints before the bytes.
    .replace(/^.*\b[TR]x:/gm, (_, at: number) => (at > 0 ? ',' : ''))
    // After a single byte, a comma only separates bytes.
    .replace(/(?<=(?:^|,)\s*(?:0x)?[\da-f]{1,2}),/gi, ' ')
    .split(',');
  return texts.map((text) => conversation.explain(parseHex(text)));
}

const isUnreadable = ({ note = '' }: Line): boolean => /^(malformed|not NSM)/.test(note);

function format({
  time,
  eid = 0,
  direction,
  recalled,
  unanswered,
  kind,
  name,
  fields,
  note,
  bytes,
}: Line): string {
  const origin = time && `${time.slice(11, 23)} EID ${eid} ${direction === 'tx' ? 'Tx' : 'Rx'}`;
  const data =
    fields === undefined ? bytes && hexBytes(bytes) : oneLine(fields).replace(/^{}$/, '');
  const parts = [
    origin,
    name,
    kind !== 'other' && kind,
    data,
    note && `(${note})`,
    recalled && '(recalled)',
    unanswered && '(no reply)',
  ];
  return parts.filter(Boolean).join(' ');
}

export function define(command: Command): void {
  command
    .argument(
      '<input...>',
      'a capture, or hex bytes with a comma between a request and its response',
    )
    .option('-m, --mctp_eid <eid>', "only this device's messages", byte)
    .option('--json', 'print one JSON object for each message')
    .action((input: [string, ...string[]], flags: Flags) => {
      const isFile = input.length === 1 && existsSync(input[0]);
      const lines = isFile ? linesOfFile(input[0], flags.mctp_eid) : linesOfHex(input);
      for (const line of lines) {
        print(flags.json ? oneLine(line) : format(line));
        if (!isFile && isUnreadable(line)) process.exitCode = exitStatus.badAnswer;
      }
    });
}
