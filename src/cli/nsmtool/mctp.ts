import type { Command } from 'commander';
import { listMctpEndpoints } from '../../dbus/mctp-endpoints';
import { controlProtocol, describeEndpoint } from '../../mctp/control/client';
import type { TransportSpec } from '../../mctp/open';
import type { FoundEndpoint } from '../../mctp/transport';
import { systemClock } from '../../system/clock';
import { withBus } from '../bus';
import { addTransportFlag, type DeviceFlags, withPeer } from '../device';
import { messageTypeHelp, parseMessageType, sendMessage } from '../mctp/send';
import { appendByte } from '../numbers';
import { printJson } from '../output';
import { addSubcommands } from '../program';
import { addNsmFlags } from './session';

interface Listed extends FoundEndpoint {
  readonly transport: string;
}

/** Undefined where a control daemon, and not we, would own the bus. */
async function discover(spec: TransportSpec): Promise<Listed[] | undefined> {
  const transport = spec.open({ clock: systemClock, role: 'tool' });
  try {
    await transport.ready();
    let found: Listed[] | undefined;
    transport.watchEndpoints?.((endpoints) => {
      found = endpoints.map((endpoint) => ({ ...endpoint, transport: spec.name }));
    });
    return found;
  } finally {
    transport.close();
  }
}

async function published(spec: TransportSpec | undefined): Promise<Listed[]> {
  const endpoints = await withBus(listMctpEndpoints);
  return endpoints.filter(({ transport }) => !spec || transport === spec.name);
}

async function ask(eids: number[], transport: TransportSpec | undefined): Promise<Listed[]> {
  const found: Listed[] = [];
  for (const eid of eids) {
    await withPeer({ mctp_eid: eid, transport }, controlProtocol, async (peer) => {
      found.push({ eid, transport: peer.transportName, ...(await describeEndpoint(peer)) });
    });
  }
  return found;
}

async function list(flags: { mctp_eid?: number[]; transport?: TransportSpec }): Promise<void> {
  const { mctp_eid: eids, transport: spec } = flags;
  const endpoints = eids
    ? await ask(eids, spec)
    : ((spec && (await discover(spec))) ?? (await published(spec)));
  printJson(
    endpoints
      .toSorted((a, b) => a.eid - b.eid)
      .map(({ eid, uuid = null, messageTypes, transport }) => ({
        eid,
        uuid,
        messageTypes,
        transport,
      })),
  );
}

export function define(group: Command): void {
  addSubcommands(group, {
    list: {
      summary: 'list the endpoints, with their UUIDs and message types',
      define: (command) =>
        addTransportFlag(command)
          .option('-m, --mctp_eid <eids...>', 'ask these endpoints themselves', appendByte)
          .action(list),
    },
    send: {
      summary: 'send any message, and print the reply',
      define: (command) =>
        addNsmFlags(command)
          .requiredOption('-t, --type <type>', messageTypeHelp, parseMessageType)
          .requiredOption('-d, --data <bytes...>', 'the message, without its type byte', appendByte)
          .action((flags: DeviceFlags & { type: number; data: number[] }) =>
            sendMessage(flags, flags.type, Buffer.from(flags.data)),
          ),
    },
  });
}
