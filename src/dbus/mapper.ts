import type { Client } from './connection';
import { DBusError } from './errors';
import { Flag } from './message';
import { ownerChanges } from './standard';
import { isWithin, parentOf } from './values';

export const mapper = {
  destination: 'xyz.openbmc_project.ObjectMapper',
  path: '/xyz/openbmc_project/object_mapper',
  interface: 'xyz.openbmc_project.ObjectMapper',
} as const;

/** Path → interfaces. */
export type Listing = Map<string, readonly string[]>;
type SubTree = Record<string, Record<string, string[]>>;

/** The mapper is absent, or has nothing at that path. It tells when either changes. */
const isFinal = (error: unknown): boolean =>
  error instanceof DBusError && /(NameHasNoOwner|ServiceUnknown|NotFound)$/.test(error.name);

async function subTree(bus: Client, path: string, interfaces: readonly string[]): Promise<SubTree> {
  const request = { ...mapper, member: 'GetSubTree', signature: 'sias', flags: Flag.noAutoStart };
  try {
    return await bus.callWith({ ...request, body: [path, 0, interfaces] }, (reply) =>
      reply.signature === 'a{sa{sas}}' ? (reply.body[0] as SubTree) : {},
    );
  } catch (error) {
    if (isFinal(error)) return {};
    throw error;
  }
}

/** The services that have any of these interfaces at or below the roots, and where. */
export async function askMapper(
  bus: Client,
  roots: readonly string[],
  interfaces: readonly string[],
): Promise<Map<string, Listing>> {
  const services = new Map<string, Listing>();
  for (const root of roots) {
    let tree = await subTree(bus, root, interfaces);
    // A subtree leaves out its own root, which may be the very object that is wanted.
    if (Object.keys(tree).length === 0) tree = await subTree(bus, parentOf(root), interfaces);
    for (const [path, owners] of Object.entries(tree).filter(([path]) => isWithin(path, root))) {
      for (const [service, names] of Object.entries(owners)) {
        services.set(service, (services.get(service) ?? (new Map() as Listing)).set(path, names));
      }
    }
  }
  return services;
}

/** Calls back when the mapper has started or has read a service. Gives the ways to stop. */
export function onMapperNews(bus: Client, listener: () => void): (() => void)[] {
  const hasRead = { interface: `${mapper.interface}.Private`, member: 'IntrospectionComplete' };
  return [{ ...ownerChanges, arg0: mapper.destination }, hasRead].map((match) =>
    bus.subscribe(match, listener),
  );
}
