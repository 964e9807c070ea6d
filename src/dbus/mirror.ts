import { Attempts } from './attempts';
import { ignore, toolPatience } from './connection';
import type { Client } from './connection';
import { askMapper, onMapperNews } from './mapper';
import type { Listing } from './mapper';
import { isInNamespace } from './match';
import type { Message } from './message';
import { Owner } from './owner';
import type { MirroredObject, OwnerListener, Scope, Values } from './owner';
import { busDriver, ownerChanges, signals } from './standard';

export type { MirroredObject } from './owner';

export interface MirrorOptions extends Scope {
  /** Well-known names to read. Each also stands for the names that extend it after a dot. */
  readonly services: readonly string[];
  /** Whoever the object mapper lists with one of these is read too. */
  readonly mapperInterfaces?: readonly string[];
  /** How many ms the objects of a service that has left stay, unless its successor is read first. */
  readonly linger?: number;
  /** A successor publishes bit by bit, so what it lacks lingers even after it has been read. */
  readonly gradual?: boolean;
  /** A change or removal of these interfaces is told at once, in case it is undone in this turn. */
  readonly urgent?: readonly string[];
}

export interface Mirror {
  /** Resolves once every service found at the start has been asked and the listener has been told. */
  readonly ready: Promise<void>;
  close(): void;
}

/** Each costs a few match rules, of which the system bus allows a connection 512. */
const maxOwners = 32;

class ObjectMirror implements Mirror, OwnerListener {
  readonly ready: Promise<void>;
  private readonly owners = new Map<string, Owner>();
  private readonly lingering = new Map<Owner, NodeJS.Timeout>();
  private readonly namespaces: string[] = [];
  private readonly subscriptions: (() => void)[] = [];
  private readonly mapping = new Attempts(() => this.consultMapper());
  private telling: NodeJS.Immediate | undefined;
  private hasTold = false;
  private closed = false;

  constructor(
    private readonly bus: Client,
    private readonly options: MirrorOptions,
    private readonly listener: (objects: MirroredObject[]) => void,
  ) {
    const { interface: name, member } = signals.added;
    for (const arg0path of new Set(
      options.roots.flatMap((root) => [root, root.replace(/\/?$/, '/')]),
    )) {
      const match = { interface: name, member, arg0path };
      this.subscriptions.push(bus.subscribe(match, (signal) => this.onAdded(signal)));
    }
    for (const service of options.services) this.follow(service);
    if (options.mapperInterfaces) {
      this.subscriptions.push(...onMapperNews(bus, this.mapping.run));
      this.mapping.run();
    }
    this.ready = this.start();
  }

  private async start(): Promise<void> {
    const [names = []] = (await this.bus.ask('ListNames').catch(() => [])) as string[][];
    const lookUps = names.filter((name) => this.follows(name)).map((name) => this.lookUp(name));
    await Promise.all([...lookUps, this.mapping.idle]);
    await Promise.all(Array.from(this.owners.values(), (owner) => owner.reading.idle));
    if (this.telling ?? !this.hasTold) this.tell();
  }

  close(): void {
    this.closed = true;
    this.mapping.stop();
    for (const unsubscribe of this.subscriptions) unsubscribe();
    for (const owner of this.owners.values()) owner.close();
    for (const timer of this.lingering.values()) clearTimeout(timer);
  }

  private follows(name: string): boolean {
    return this.namespaces.some((namespace) => isInNamespace(name, namespace));
  }

  private follow(name: string): void {
    if (this.closed || this.follows(name) || this.namespaces.length >= maxOwners) return;
    this.namespaces.push(name);
    const unsubscribe = this.bus.subscribe({ ...ownerChanges, arg0namespace: name }, ({ body }) => {
      const [service, before, now] = body as [string, string, string];
      const former = this.owners.get(before);
      if (former?.names.has(service) && former.names.size === 1) this.left(former);
      else former?.names.delete(service);
      if (now) this.named(service, now);
    });
    this.subscriptions.push(unsubscribe);
  }

  private async lookUp(service: string, listing?: Listing): Promise<void> {
    const request = { ...busDriver, member: 'GetNameOwner', signature: 's', body: [service] };
    await this.bus
      .callWith(request, ({ body }) => this.named(service, body[0] as string, listing))
      .catch(ignore);
  }

  private async consultMapper(): Promise<void> {
    const { roots, mapperInterfaces = [] } = this.options;
    for (const [service, listing] of await askMapper(this.bus, roots, mapperInterfaces)) {
      this.follow(service);
      await this.lookUp(service, listing);
    }
  }

  private named(service: string, uniqueName: string, listing?: Listing): void {
    const owner = this.adopt(uniqueName);
    if (!owner) return;
    if (listing) owner.listing = listing;
    if (!owner.names.has(service) || (listing && owner.objects.size === 0)) owner.reading.run();
    owner.addName(service);
  }

  private onAdded(signal: Message): void {
    if (signal.signature !== signals.added.signature) return;
    const [path, interfaces] = signal.body as [string, Record<string, Values>];
    if (Object.keys(interfaces).some(this.options.wanted))
      this.adopt(signal.sender)?.add(path, interfaces);
  }

  private adopt(uniqueName: string): Owner | undefined {
    const known = this.owners.get(uniqueName);
    const isOurs = uniqueName === this.bus.uniqueName;
    if (known || isOurs || this.closed || this.owners.size >= maxOwners) return known;
    const owner = new Owner(this.bus, uniqueName, this.options, this);
    this.owners.set(uniqueName, owner);
    owner.reading.run();
    return owner;
  }

  left(owner: Owner): void {
    if (this.closed || !this.owners.delete(owner.uniqueName)) return;
    owner.close();
    const { linger } = this.options;
    if (owner.objects.size === 0) return;
    for (const [key, object] of owner.objects) owner.objects.set(key, { ...object, stale: true });
    if (!linger || this.lingering.size >= maxOwners) this.changed();
    else this.lingering.set(owner, setTimeout(() => this.forget(owner), linger).unref());
  }

  /** A successor with no objects is still starting, so it does not replace anything yet. */
  read(owner: Owner): void {
    if (owner.objects.size === 0 || this.options.gradual) return;
    for (const former of this.lingering.keys()) if (owner.succeeds(former)) this.forget(former);
  }

  private forget(former: Owner): void {
    clearTimeout(this.lingering.get(former));
    this.lingering.delete(former);
    this.changed();
  }

  changed(): void {
    this.telling ??= setImmediate(() => this.tell());
  }

  altered(names: readonly string[]): void {
    if (this.hasTold && names.some((name) => this.options.urgent?.includes(name))) this.tell();
  }

  private tell(): void {
    clearImmediate(this.telling);
    this.telling = undefined;
    this.hasTold = true;
    for (const former of this.lingering.keys()) {
      for (const owner of this.owners.values()) {
        // A service often announces its objects before it takes its name.
        if (owner.names.size && !owner.succeeds(former)) continue;
        for (const key of owner.objects.keys()) former.objects.delete(key);
      }
    }
    const owners = [...this.owners.values(), ...this.lingering.keys()];
    const objects = owners.flatMap((owner) => [...owner.objects.values()]);
    if (!this.closed) this.listener(objects);
  }
}

/**
 * Keeps a copy of other services' objects, whenever they start, stop or restart. The listener gets
 * the whole set after each turn that changed it. A service is found by its name, by the object
 * mapper, or by its InterfacesAdded.
 */
export function mirrorObjects(
  bus: Client,
  options: MirrorOptions,
  listener: (objects: MirroredObject[]) => void,
): Mirror {
  return new ObjectMirror(bus, options, listener);
}

/** The objects there are now, for a tool. A service that hangs is left out after a short wait. */
export async function listObjects(bus: Client, options: MirrorOptions): Promise<MirroredObject[]> {
  // Adding and removing match rules would be most of the work.
  const deaf: Client = {
    uniqueName: bus.uniqueName,
    ask: bus.ask.bind(bus),
    callWith: bus.callWith.bind(bus),
    subscribe: () => ignore,
  };
  let objects: MirroredObject[] = [];
  const mirror = mirrorObjects(deaf, options, (latest) => (objects = latest));
  await Promise.race([mirror.ready, new Promise((done) => setTimeout(done, toolPatience).unref())]);
  mirror.close();
  return objects;
}
