// How a tool reaches one endpoint, in any protocol.
import type { Command } from 'commander';
import { toolIds } from '../mctp/instance-ids';
import { parseTransport, type TransportSpec, transportUsage } from '../mctp/open';
import { Refusal } from '../mctp/refusal';
import { type Peer, type Protocol, Requester, type Tap } from '../mctp/requester';
import { TransportError } from '../mctp/transport';
import { systemClock } from '../system/clock';
import { hexBytes, messageOf } from '../system/text';
import { DecodeError } from '../wire/cursor';
import { claimIds } from './id-share';
import { byte, integer } from './numbers';
import { print } from './output';

/** The flags of `addDeviceFlags`, as an action receives them. */
export interface DeviceFlags {
  readonly mctp_eid: number;
  readonly verbose?: boolean;
  readonly transport?: TransportSpec;
  readonly timeout: number;
}

export function addTransportFlag(command: Command): Command {
  return command.option('--transport <link>', transportUsage, parseTransport);
}

export function addDeviceFlags(command: Command, defaultEid: number): Command {
  command.option('-m, --mctp_eid <eid>', "the device's MCTP endpoint id", byte, defaultEid);
  return addExchangeFlags(command);
}

/** The flags of `addDeviceFlags`, for a program that names the endpoint in another way. */
export function addExchangeFlags(command: Command): Command {
  command
    .option('-v, --verbose', 'print the bytes that are sent and received')
    .option('--timeout <ms>', 'how long to wait for a reply', integer(1, 3_600_000), 2000);
  return addTransportFlag(command);
}

/** What the endpoint's control daemon says, if there is a bus and it is on it. */
async function publishedTransport(eid: number): Promise<string | undefined> {
  const { withBus } = await import('./bus');
  const all = await withBus(async (bus) => {
    const { listMctpEndpoints } = await import('../dbus/mctp-endpoints');
    return listMctpEndpoints(bus);
  }).catch(() => []);
  const endpoints = all.filter((endpoint) => endpoint.eid === eid);
  return (endpoints.find(({ online }) => online) ?? endpoints[0])?.transport;
}

/** The transports to try for an endpoint, in order. */
export async function transportsFor(eid: number, chosen?: TransportSpec): Promise<TransportSpec[]> {
  if (chosen) return [chosen];
  const published = await publishedTransport(eid);
  return (published ? [published] : ['demux', 'kernel']).map(parseTransport);
}

export interface Dialect extends Protocol {
  /** The line that `-v` prints, given `Tx: 10 de …` and who it went to or came from. */
  traceLine?(line: string, eid: number, tag: number | undefined): string;
  /** Whether `message` follows from `request`, though it is not the reply. */
  follows?(request: Buffer, message: Buffer): boolean;
}

/** A demux daemon may pass on every client's replies, and those are not for this one to show. */
function trace(dialect: Dialect, device: number): Tap {
  const idOf = (message: Buffer): number => (message[dialect.instanceIdOffset] ?? 0) & 0x1f;
  let sent: Buffer | undefined;
  return (direction, eid, body, tag) => {
    if (direction === 'tx') sent = Buffer.from(body);
    else if (eid !== device || !sent) return;
    else if (
      dialect.answers(sent, body) ? idOf(sent) !== idOf(body) : !dialect.follows?.(sent, body)
    )
      return;
    const line = `${direction === 'tx' ? 'Tx' : 'Rx'}: ${hexBytes(body)}`;
    print(dialect.traceLine?.(line, eid, tag) ?? line);
  };
}

function blame({ name }: Peer, error: unknown): never {
  if (error instanceof Refusal) error.message = `${name} refused: ${error.message}`;
  if (error instanceof DecodeError) error.message = `bad reply from ${name}: ${error.message}`;
  throw error;
}

/** Opens the first transport that works, and closes it when `use` is done. */
export async function withPeer<T>(
  { mctp_eid: eid, verbose, transport: chosen }: Omit<DeviceFlags, 'timeout'>,
  dialect: Dialect,
  use: (peer: Peer) => Promise<T>,
): Promise<T> {
  const clock = systemClock;
  const problems: string[] = [];
  for (const spec of await transportsFor(eid, chosen)) {
    const share = spec.kind === 'demux' && (await claimIds(spec.name, dialect.messageType, eid));
    const ids = share ? share.ids : toolIds;
    const transport = spec.open({ clock, role: 'tool' });
    const tap = verbose ? trace(dialect, eid) : undefined;
    const requester = new Requester(transport, dialect, { clock, ids, tap });
    try {
      const problem = await transport.ready().then(() => undefined, messageOf);
      const peer = requester.peer(eid);
      if (problem === undefined)
        return await use(peer).catch((error: unknown) => blame(peer, error));
      problems.push(problem);
    } finally {
      requester.close();
      transport.close();
      if (share) share.release();
    }
  }
  throw new TransportError(`cannot reach EID ${eid}: ${problems.join('; ')}`);
}
