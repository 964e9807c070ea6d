import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { controlMessageType, getUuid } from '../../../mctp/control/commands';
import { type CapturedMessage, largestCapture, readCapture } from '../../../mctp/pcap';
import { nsmMessageType } from '../../../nsm/message';
import { hex, hexBytes, messageOf } from '../../../system/text';
import { UsageError } from '../../errors';
import { readLimited } from '../../files';
import { byte } from '../../numbers';
import { print, toJson } from '../../output';
import { Conversation, type Explanation } from './explain';

interface Flags {
  readonly json?: boolean;
  readonly mctp_eid?: number;
}

type Line = Explanation &
  Partial<Pick<CapturedMessage, 'eid' | 'direction' | 'recalled'>> & { time?: string };

const oneLine = (value: unknown): string => toJson(value).replace(/\n */g, ' ');

function explainOther({ messageType, body }: CapturedMessage): Explanation {
  const isUuid = messageType === controlMessageType && body[1] === getUuid.code;
  const name = isUuid ? 'GetEndpointUuid' : `MCTP type ${hex(messageType)}`;
  return { kind: 'other', name, bytes: body };
}

function* linesOfCapture(file: string, only: number | undefined): Generator<Line> {
  let messages: CapturedMessage[];
  try {
    messages = readCapture(readLimited(file, largestCapture));
  } catch (cause) {
    throw new Error(`cannot decode ${file}: ${messageOf(cause)}`, { cause });
  }
  const conversations = new Map<number, Conversation>();
  for (const message of messages) {
    const { time, eid, direction, recalled, messageType, body, size } = message;
    if (eid !== (only ?? eid)) continue;
    const conversation = conversations.get(eid) ?? new Conversation();
    conversations.set(eid, conversation);
    const isNsm = messageType === nsmMessageType;
    const explanation = isNsm
      ? conversation.explain(body, size - body.length)
      : explainOther(message);
    yield { time: new Date(time).toISOString(), eid, direction, recalled, ...explanation };
  }
}

/** Takes `10de80`, `10 de 80` and `0x10 0xde 0x80`, with or without the MCTP type before it. */
function parseHex(text: string): Buffer {
  const words = text.trim().split(/[\s:]+/);
  const digits = words.map((word) => word.replace(/^0x(?=.$)/i, '0').replace(/^0x/i, ''));
  if (!digits.every((word) => /^([\da-f]{2})+$/i.test(word))) {
    throw new UsageError(`"${text.trim().slice(0, 200)}" is neither a file nor bytes in hex`);
  }
  return Buffer.from(digits.join('').replace(/^7e(?=10de)/i, ''), 'hex');
}

function linesOfHex(words: readonly string[]): Line[] {
  const conversation = new Conversation();
  return words
    .join(' ')
    .split(',')
    .map((text) => conversation.explain(parseHex(text)));
}

function format({
  time,
  eid = 0,
  direction,
  recalled,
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
      const lines = isFile ? linesOfCapture(input[0], flags.mctp_eid) : linesOfHex(input);
      for (const line of lines) print(flags.json ? oneLine(line) : format(line));
    });
}
