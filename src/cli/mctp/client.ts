// The command line of CodeConstruct's mctp-client: [net N] eid E type T data BYTE...
import { kernelSpec, parseTransport } from '../../mctp/open';
import { addExchangeFlags, type DeviceFlags } from '../device';
import { UsageError } from '../errors';
import { byte, integer } from '../numbers';
import type { Subcommand } from '../program';
import { messageTypeHelp, parseMessageType, sendMessage } from './send';

const usage = '[net NET] eid EID type TYPE data BYTE...';

function hexByte(text: string): number {
  if (/^(0x)?0*[\da-f]{1,2}$/i.test(text)) return parseInt(text, 16);
  throw new UsageError(`"${text}" is not a byte in hex; data must come last`);
}

async function run(words: string[], flags: Omit<DeviceFlags, 'mctp_eid'>): Promise<void> {
  const given = new Map<string, string | undefined>();
  while (words[0] !== undefined && words[0] !== 'data') {
    const [key = '', value] = words.splice(0, 2);
    if (!['net', 'eid', 'type'].includes(key)) throw new UsageError(`"${key}" is not in: ${usage}`);
    given.set(key, value);
  }
  const [net, eid, type] = [given.get('net'), given.get('eid'), given.get('type')];
  const data = words.slice(1).map(hexByte);
  if (eid === undefined || type === undefined || data.length === 0) {
    throw new UsageError(`it needs: ${usage}`);
  }
  if (net !== undefined && flags.transport)
    throw new UsageError('give net or --transport, not both');
  const transport =
    net === undefined ? flags.transport : parseTransport(kernelSpec(integer(0, 2 ** 32 - 1)(net)));
  const device = { ...flags, transport, mctp_eid: byte(eid) };
  await sendMessage(device, parseMessageType(type), Buffer.from(data));
}

export const mctpClient: Subcommand = {
  summary: 'Sends one MCTP message and prints the reply, both in hex and without the type byte',
  define: (program) =>
    addExchangeFlags(program)
      .usage(`[options] ${usage}`)
      .argument('[words...]')
      .addHelpText('after', `\nTYPE is ${messageTypeHelp}.`)
      .action(run),
};
