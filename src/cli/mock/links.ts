// Puts responders on the link that `--transport` names.
import { defaultDemuxAddress, demuxAddress, type TransportSpec } from '../../mctp/open';
import { TransportError } from '../../mctp/transport';
import { commandCodeOf, kindOf, messageTypeOf, nsmMessageType } from '../../nsm/message';
import { findCommand } from '../../nsm/table';
import { serveControl } from '../../sim/control';
import { Demux } from '../../sim/demux';
import { Terminus } from '../../sim/pldm/terminus';
import { bmcEid, type Link, type Responder } from '../../sim/responder';
import type { Clock } from '../../system/clock';
import { hexBytes, messageOf } from '../../system/text';
import { UsageError } from '../errors';
import { print } from '../output';

export interface LinkOptions {
  readonly transport: TransportSpec;
  readonly verbose: boolean;
  readonly clock: Clock;
  readonly notify: (text: string) => void;
}

/** The other transports are wires with one device at the far end. */
const carriesMany = ({ kind }: TransportSpec): boolean => kind === 'demux' || kind === 'kernel';

export function socketOf({ kind, name }: TransportSpec): string | undefined {
  if (kind !== 'demux') return undefined;
  return name === kind ? defaultDemuxAddress : demuxAddress(name.slice('demux:'.length));
}

const shownOfSecrets = 7;

function trace(eid: number, direction: string, messageType: number, body: Buffer): void {
  const isSecret =
    messageType === nsmMessageType &&
    kindOf(body) !== 'event' &&
    kindOf(body) &&
    findCommand(messageTypeOf(body), commandCodeOf(body))?.secret;
  const text = isSecret ? `${hexBytes(body.subarray(0, shownOfSecrets))} ...` : hexBytes(body);
  print(`EID ${eid} ${direction}: ${text}`);
}

function traced(link: Link, eid: number): Link {
  return {
    open(messageType, receiver) {
      const channel = link.open(messageType, (sender, body, tag) => {
        trace(eid, 'Rx', messageType, body);
        receiver(sender, body, tag);
      });
      return {
        send(to, body, replyTo) {
          trace(eid, 'Tx', messageType, body);
          channel.send(to, body, replyTo);
        },
        drain: () => channel.drain(),
        close: () => channel.close(),
      };
    },
  };
}

/** Resolves once the responders can be reached. Returns the way to end that. */
export async function connect(
  responders: readonly Responder[],
  options: LinkOptions,
): Promise<() => void> {
  const { transport: spec, verbose, clock, notify } = options;
  const attach = (responder: Responder, link: Link): void =>
    responder.attach(verbose ? traced(link, responder.eid) : link);

  const socket = socketOf(spec);
  if (socket !== undefined) {
    const demux = new Demux(socket, clock);
    let hasBmc = responders.some(({ eid }) => eid === bmcEid);
    demux.onRole = (role) => {
      notify(`${role} ${spec.name}`);
      if (role !== 'serving' || hasBmc) return;
      // The server stands for the BMC, whose own terminus is the one that pldmtool asks by default.
      attach(new Terminus({ eid: bmcEid, uuid: '' }, clock), demux.link(bmcEid));
      hasBmc = true;
    };
    demux.onClash = (eid) => notify(`another mock joined with EID ${eid}, which is taken`);
    for (const responder of responders) attach(responder, demux.link(responder.eid));
    for (const eid of new Set(responders.map(({ eid }) => eid))) {
      serveControl(demux.link(eid), eid, responders);
    }
    try {
      demux.start();
    } catch (cause) {
      throw new TransportError(`cannot serve ${spec.name}: ${messageOf(cause)}`, { cause });
    }
    return () => demux.stop();
  }

  const byEid = new Map(responders.map((responder) => [responder.eid, responder]));
  if (byEid.size > 1 && !carriesMany(spec)) {
    throw new UsageError(
      `${spec.name} has room for one device, not ${byEid.size}. Choose it with -d or -e`,
    );
  }
  let isUp = false;
  const report = (problem: string | undefined): void => {
    if (isUp) notify(problem ?? `${spec.name} is back`);
  };
  const transports = [...byEid].map(([eid, { uuid }]) => {
    const transport = spec.open({ clock, role: 'device', identity: { eid, uuid }, report });
    for (const responder of responders) if (responder.eid === eid) attach(responder, transport);
    return transport;
  });
  const close = (): void => transports.forEach((transport) => transport.close());
  await Promise.all(transports.map((transport) => transport.ready())).catch((error: unknown) => {
    close();
    throw error;
  });
  isUp = true;
  notify(`serving ${spec.name}`);
  return close;
}
