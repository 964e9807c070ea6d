// Reads the endpoints that NVIDIA's MCTP control daemons and upstream's mctpd publish.
import { messageOf } from '../system/text';
import { ignore } from './connection';
import type { Bus } from './connection';
import { listObjects, mirrorObjects } from './mirror';
import type { Mirror, MirroredObject } from './mirror';
import type { Values } from './owner';
import { sameValue } from './values';

export interface MctpEndpoint {
  readonly eid: number;
  readonly network: number;
  /** In lower case. */
  readonly uuid?: string;
  readonly messageTypes: readonly number[];
  readonly online: boolean;
  /** How to reach it, as a `--transport` value. */
  readonly transport: string;
  /** The last element of the enumeration, such as `PCIe`, as is `binding`. */
  readonly medium?: string;
  readonly binding?: string;
  /** The BMC's own EID on that network. */
  readonly localEid?: number;
  /** The path of the configuration record that the endpoint was set up from. */
  readonly configuredBy?: string;
}

const names = {
  endpoint: 'xyz.openbmc_project.MCTP.Endpoint',
  binding: 'xyz.openbmc_project.MCTP.Binding',
  uuid: 'xyz.openbmc_project.Common.UUID',
  socket: 'xyz.openbmc_project.Common.UnixSocket',
  enable: 'xyz.openbmc_project.Object.Enable',
  associations: 'xyz.openbmc_project.Association.Definitions',
  connectivity: 'au.com.codeconstruct.MCTP.Endpoint1',
  network: 'au.com.codeconstruct.MCTP.Network1',
};
const wantedNames = new Set(Object.values(names));

const scope = {
  roots: ['/xyz/openbmc_project/mctp', '/au/com/codeconstruct/mctp1'],
  services: ['xyz.openbmc_project.MCTP', 'au.com.codeconstruct.MCTP1'],
  mapperInterfaces: [names.endpoint],
  wanted: (name: string) => wantedNames.has(name),
  // Devices go on answering while their control daemon restarts.
  linger: 5000,
  // However short an outage was, the device may have been reset or replaced.
  urgent: [names.endpoint, names.enable, names.connectivity],
};

function integer(name: string, value: unknown, lowest: number, highest: number): number {
  const isNumeric = typeof value === 'string' && /^(\d+|0x[\da-f]+)$/i.test(value);
  const number = isNumeric || typeof value === 'number' ? Number(value) : NaN;
  if (Number.isInteger(number) && number >= lowest && number <= highest) return number;
  throw new Error(
    `${name} is ${value === undefined ? 'missing' : `not a number from ${lowest} to ${highest}`}`,
  );
}

function bytes(name: string, value: unknown): number[] {
  if (!Array.isArray(value) && !(value instanceof Uint8Array))
    throw new Error(`${name} is not a list`);
  return Array.from(value as unknown[], (item) => integer(`an element of ${name}`, item, 0, 0xff));
}

const text = (value: unknown): string | undefined =>
  typeof value === 'string' && value ? value : undefined;
const lastElement = (value: unknown): string | undefined => text(value)?.split('.').at(-1);

function transportOf(socket: Values | undefined, network: number): string {
  const address = Buffer.from(bytes('Address', socket?.Address ?? [])).toString();
  if (!address) return network > 1 ? `kernel:${network}` : 'kernel';
  if (address === '\0mctp-pcie-mux') return 'demux';
  const isAbstract = address.startsWith('\0');
  return `demux:${isAbstract ? address.slice(1).replace(/^[/.@]/, '@$&') : address.replace(/^[^/.]/, './$&')}`;
}

function configuredBy(associations: unknown): string | undefined {
  const rows = Array.isArray(associations) ? (associations as unknown[][]) : [];
  return text(rows.find((row) => row[0] === 'configured_by')?.[2]);
}

/** `of` gives an interface of the endpoint's service: at its own path unless another is named. */
function endpointOf(
  { path, properties }: MirroredObject,
  of: (interfaceName: string, path?: string) => Values | undefined,
): MctpEndpoint | undefined {
  const eid = integer('EID', properties.EID, 0, 0xfe);
  const network = integer('NetworkId', properties.NetworkId ?? 0, 0, 2 ** 32 - 1);
  const networkPath = path.replace(/\/endpoints\/\w+$/, '');
  const localEids = bytes('LocalEIDs', of(names.network, networkPath)?.LocalEIDs ?? []);
  const localEid = integer(
    'LocalEID',
    properties.LocalEID ?? of(names.connectivity)?.LocalEID ?? 0,
    0,
    0xff,
  );
  if (eid === 0 || eid === localEid || localEids.includes(eid)) return undefined;
  const connectivity = lastElement(of(names.connectivity)?.Connectivity) ?? 'Available';
  return {
    eid,
    network,
    uuid: text(of(names.uuid)?.UUID)?.toLowerCase(),
    messageTypes: bytes('SupportedMessageTypes', properties.SupportedMessageTypes),
    online: connectivity === 'Available' && of(names.enable)?.Enabled !== false,
    transport: transportOf(of(names.socket), network),
    medium: lastElement(properties.MediumType),
    binding: lastElement(of(names.binding)?.BindingType),
    localEid: localEid > 0 && localEid < 0xff ? localEid : localEids[0],
    configuredBy: configuredBy(of(names.associations)?.Associations),
  };
}

function endpointsOf(objects: MirroredObject[], problems: Set<string>): MctpEndpoint[] {
  const index = new Map(objects.map((one) => [`${one.service} ${one.path} ${one.interface}`, one]));
  const endpoints = new Map<string, MctpEndpoint>();
  for (const object of objects.filter((one) => one.interface === names.endpoint)) {
    try {
      const endpoint = endpointOf(
        object,
        (name, path = object.path) => index.get(`${object.service} ${path} ${name}`)?.properties,
      );
      const key = `${endpoint?.transport ?? ''} ${endpoint?.eid ?? ''}`;
      if (endpoint && !endpoints.get(key)?.online) endpoints.set(key, endpoint);
    } catch (error) {
      problems.add(`MCTP endpoint ${object.path} of ${object.service}: ${messageOf(error)}`);
    }
  }
  return [...endpoints.values()].sort(
    (a, b) => a.eid - b.eid || (a.transport < b.transport ? -1 : 1),
  );
}

/** Gives the listener all endpoints whenever they change. A malformed one is reported once. */
export function watchMctpEndpoints(
  bus: Bus,
  listener: (endpoints: MctpEndpoint[]) => void,
  onMalformed: (problem: string) => void = ignore,
): Mirror {
  let known: MctpEndpoint[] | undefined;
  let reported = new Set<string>();
  return mirrorObjects(bus, scope, (objects) => {
    const problems = new Set<string>();
    const endpoints = endpointsOf(objects, problems);
    for (const problem of problems) if (!reported.has(problem)) onMalformed(problem);
    reported = problems;
    if (!sameValue(endpoints, known)) listener((known = endpoints));
  });
}

/** The endpoints there are now. A service that hangs holds the answer up for 2 s at most. */
export async function listMctpEndpoints(
  bus: Bus,
  onMalformed: (problem: string) => void = ignore,
): Promise<MctpEndpoint[]> {
  const problems = new Set<string>();
  const endpoints = endpointsOf(await listObjects(bus, scope), problems);
  for (const problem of problems) onMalformed(problem);
  return endpoints;
}
