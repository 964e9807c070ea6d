import type { NsmClient } from '../../nsm/client';
import { nameOf } from '../../mctp/refusal';
import { deviceTypes } from '../../nsm/codes';
import { Counters } from '../counters';
import type { Environment } from '../environment';
import { Listeners } from '../listeners';
import { Troubles } from '../troubles';
import { Device } from './device';
import type { Endpoint } from './endpoint';
import { mappedInstance, type Mapping } from './mappings';
import type { Candidate, Selector } from './selector';
import { Slot } from './slot';

/** An identified device, under the number that the mappings give it. */
export interface Member extends Candidate {
  readonly device: Device;
  readonly mapped: boolean;
}

interface Place {
  readonly slot: Slot;
  users: number;
  /** Who filled it last, to tell a return from a replacement. */
  occupant?: string;
}

const deviceLimit = 512;

const keyOf = ({ transport, eid }: Endpoint): string => `${transport}/${eid}`;
/** Equal for two routes to one device. */
export const occupantOf = ({ endpoint }: Device): string => endpoint.uuid ?? keyOf(endpoint);

/** All the devices, and which slot of the configuration each one fills. */
export class Fleet {
  readonly devices = new Map<string, Device>();
  /** For each EID that has ever had an endpoint. */
  readonly counters = new Map<number, Counters>();
  /** In the order in which they were identified. */
  members: readonly Member[] = [];
  /** A device came, went, changed state or was renumbered. */
  readonly changes = new Listeners();

  private readonly places = new Map<string, Place>();
  private readonly mappings = new Set<Mapping>();
  private readonly identified = new Set<Device>();
  private readonly troubles: Troubles;
  private matchPending = false;

  constructor(
    private readonly connect: (endpoint: Endpoint) => NsmClient,
    private readonly environment: Environment,
  ) {
    this.troubles = new Troubles('discovery', environment);
  }

  get slots(): Slot[] {
    return Array.from(this.places.values(), ({ slot }) => slot);
  }

  /** Takes the whole list. */
  setEndpoints(endpoints: readonly Endpoint[]): void {
    // EID 0 is the null address and 255 the broadcast.
    const usable = endpoints.filter(({ eid }) => eid > 0 && eid < 0xff);
    if (usable.length <= deviceLimit) this.troubles.clear(this);
    else this.troubles.raise(this, `endpoints beyond the first ${deviceLimit} are ignored`);
    const wanted = new Map(usable.slice(0, deviceLimit).map((each) => [keyOf(each), each]));

    for (const [key, device] of this.devices) {
      const endpoint = wanted.get(key);
      if (endpoint && endpoint.uuid === device.endpoint.uuid) device.follow(endpoint);
      else this.drop(key, device);
    }
    for (const [key, endpoint] of wanted) if (!this.devices.has(key)) this.admit(key, endpoint);
    this.match();
  }

  /** The slot for `selector`, and the function that gives it back. */
  claim(selector: Selector): [Slot, () => void] {
    const place = this.places.get(selector.text) ?? { slot: new Slot(selector), users: 0 };
    this.places.set(selector.text, place);
    place.users++;
    this.match();
    const release = (): void => {
      place.users--;
      this.match();
    };
    return [place.slot, release];
  }

  /** Returns the function that takes it back. */
  addMapping(mapping: Mapping): () => void {
    this.mappings.add(mapping);
    this.match();
    return () => {
      this.mappings.delete(mapping);
      this.match();
    };
  }

  close(): void {
    this.setEndpoints([]);
    this.troubles.close();
  }

  private admit(key: string, endpoint: Endpoint): void {
    const counters = this.counters.get(endpoint.eid) ?? new Counters(this.environment);
    this.counters.set(endpoint.eid, counters);
    const device = new Device(endpoint, this.connect(endpoint), counters, this.environment);
    this.devices.set(key, device);
    device.changes.add(() => {
      if (device.state === 'online') this.identified.add(device);
      this.match();
    });
  }

  private drop(key: string, device: Device): void {
    device.close();
    this.devices.delete(key);
    this.identified.delete(device);
    this.troubles.forget(device);
  }

  /** Deferred, so that mappings and records that arrive together take effect together. */
  private match(): void {
    if (this.matchPending) return;
    this.matchPending = true;
    queueMicrotask(() => {
      this.matchPending = false;
      this.renumber();
      for (const [text, place] of [...this.places]) {
        if (place.users > 0) this.fill(place);
        else if (this.places.delete(text)) place.slot.fill(undefined);
      }
      this.changes.emit();
    });
  }

  private renumber(): void {
    const before = new Map(this.members.map((member) => [member.device, labelOf(member)]));
    this.members = [...this.identified].flatMap((device) => {
      const { endpoint, identity } = device;
      if (!identity) return [];
      const mapped = mappedInstance(this.mappings, endpoint, identity);
      const instance = mapped ?? identity.instance;
      return { device, endpoint, identity, instance, mapped: mapped !== undefined };
    });
    for (const member of this.members) {
      if (before.get(member.device) === labelOf(member)) continue;
      this.environment.log.info(`${member.device.name} is ${labelOf(member)}`);
    }
  }

  private fill(place: Place): void {
    const { slot } = place;
    const candidates = this.members.filter((member) => slot.selector.matches(member));
    const device = choose(candidates, slot.device);
    const rival = candidates.find((c) => device && occupantOf(c.device) !== occupantOf(device));
    if (device && rival) {
      const cause = `${rival.device.name} is not used: ${device.name} is ${slot.selector.text} too`;
      this.troubles.raise(slot, cause, 'an instance mapping tells them apart');
    } else {
      this.troubles.clear(slot);
    }

    const renumberedAway = !device && slot.device && this.identified.has(slot.device);
    const anotherDevice = device && (place.occupant ?? occupantOf(device)) !== occupantOf(device);
    slot.fill(device);
    if (device || renumberedAway) place.occupant = device && occupantOf(device);
    if (renumberedAway || anotherDevice) slot.replacements.emit();
  }
}

/** The first to be identified keeps its slot, unless a mapping names another. */
function choose(candidates: readonly Member[], current: Device | undefined): Device | undefined {
  const named = candidates.filter(({ mapped }) => mapped);
  const devices = (named.length > 0 ? named : candidates).map(({ device }) => device);
  const holder = current && devices.includes(current) ? current : devices[0];
  if (!holder || holder.state === 'online') return holder;
  const isOtherRoute = (device: Device): boolean => occupantOf(device) === occupantOf(holder);
  return devices.find((device) => isOtherRoute(device) && device.state === 'online') ?? holder;
}

/** Of the endpoints that lead to one device, only this one speaks for it. */
export function isFirstRoute({ device }: Member, { members }: Fleet): boolean {
  const occupant = occupantOf(device);
  return members.find((other) => occupantOf(other.device) === occupant)?.device === device;
}

export function labelOf({ identity: { deviceType }, instance }: Candidate): string {
  return `${nameOf(deviceTypes, deviceType) ?? `device type ${deviceType},`} ${instance}`;
}
