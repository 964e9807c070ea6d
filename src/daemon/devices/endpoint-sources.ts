import type { Bus } from '../../dbus/connection';
import { watchMctpEndpoints } from '../../dbus/mctp-endpoints';
import { parseTransport } from '../../mctp/open';
import { nsmMessageType } from '../../nsm/message';
import { messageOf } from '../../system/text';
import type { Log } from '../log';
import type { Endpoint } from './endpoint';
import type { Links } from './links';

export interface EndpointOptions {
  /** From `--transport`, by their canonical names. */
  readonly transports: readonly string[];
  /** From `--eid`. */
  readonly eids: readonly number[];
  /** Where those are. */
  readonly eidTransport: string;
}

/** Joins the endpoints of the control daemon, of `--eid` and of the buses that we own. */
export function watchEndpoints(
  { bus, links, log }: { bus: Bus; links: Links; log: Log },
  { transports, eids, eidTransport }: EndpointOptions,
  listener: (endpoints: Endpoint[]) => void,
): void {
  const owned = new Map<string, Endpoint[]>();
  let published: Endpoint[] = [];
  const socket = transports.find((name) => !links.transport(name).watchEndpoints);
  const overridden = (own: string): string => (transports.includes(own) ? own : (socket ?? own));
  const reported = new Set<number>();
  const isReachable = ({ eid, transport }: Endpoint): boolean => {
    try {
      parseTransport(transport);
      return true;
    } catch (error) {
      if (!reported.has(eid)) log.warn(`EID ${eid} is ignored: ${messageOf(error).slice(-300)}`);
      reported.add(eid);
      return false;
    }
  };
  const update = (): void => {
    const found = [...published, ...[...owned.values()].flat()];
    const named = eids
      .filter((eid) => !found.some((endpoint) => endpoint.eid === eid))
      .map((eid) => ({ eid, online: true, transport: socket ?? eidTransport }));
    listener([...found, ...named].sort((a, b) => a.eid - b.eid));
  };

  for (const transport of transports) {
    links.transport(transport).watchEndpoints?.((endpoints, localEid) => {
      const speakers = endpoints.filter(speaksNsm);
      owned.set(
        transport,
        speakers.map(({ eid, uuid }) => ({ eid, uuid, localEid, transport, online: true })),
      );
      update();
    });
  }
  watchMctpEndpoints(
    bus,
    (endpoints) => {
      published = endpoints
        .filter(speaksNsm)
        .map((endpoint) => ({ ...endpoint, transport: overridden(endpoint.transport) }))
        .filter(isReachable);
      update();
    },
    (problem) => log.warn(problem),
  );
  update();
}

function speaksNsm({ messageTypes }: { messageTypes: readonly number[] }): boolean {
  return messageTypes.includes(nsmMessageType);
}
