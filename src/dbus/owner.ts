import { Attempts } from './attempts';
import type { Client, Request } from './connection';
import { DBusError } from './errors';
import type { Listing } from './mapper';
import type { Message } from './message';
import { typeOf } from './signature';
import { objectManager, ownerChanges, properties, signals } from './standard';
import { isWithin, parentOf, unwrapped } from './values';

export type Values = Readonly<Record<string, unknown>>;
type Interfaces = Record<string, Values>;

/** One interface of another service's object. A change makes a new one. */
export interface MirroredObject {
  /** The owner's well-known name if it is known, and else its unique name. */
  readonly service: string;
  readonly path: string;
  readonly interface: string;
  readonly properties: Values;
  /** Its owner has left. */
  readonly stale?: boolean;
}

export interface Scope {
  /** The subtrees to copy, each with its root. */
  readonly roots: readonly string[];
  readonly wanted: (interfaceName: string) => boolean;
}

export interface OwnerListener {
  changed(): void;
  /** Follows `changed`, if a signal has changed or removed what was there. */
  altered(interfaceNames: readonly string[]): void;
  /** A whole snapshot has been taken. */
  read(owner: Owner): void;
  left(owner: Owner): void;
}

const maxObjects = 100_000;

const hasName = (error: unknown, pattern: RegExp): boolean =>
  error instanceof DBusError && pattern.test(error.name);
const isRefusal = (error: unknown): boolean =>
  !hasName(error, /\.(NoReply|Disconnected|LimitsExceeded|ServiceUnknown|NameHasNoOwner)$/);
const plain = (values: unknown): Values => unwrapped(typeOf('a{sv}'), values) as Values;
const keyOf = (path: string, interfaceName: string): string => `${path} ${interfaceName}`;

/**
 * The copy of one connection's objects. Its signals are subscribed to before the snapshot is asked
 * for, and both are applied in the order of arrival, so nothing falls between them.
 */
export class Owner {
  readonly names = new Set<string>();
  readonly objects = new Map<string, MirroredObject>();
  readonly reading = new Attempts(() => this.read());
  /** What the mapper lists, for a service that has no ObjectManager. */
  listing: Listing = new Map();
  private readonly subscriptions: (() => void)[];

  constructor(
    private readonly bus: Client,
    readonly uniqueName: string,
    private readonly scope: Scope,
    private readonly listener: OwnerListener,
  ) {
    const from = ({ member, interface: name }: { member: string; interface: string }): object => ({
      sender: uniqueName,
      interface: name,
      member,
    });
    this.subscriptions = [
      bus.subscribe({ ...ownerChanges, arg0: uniqueName }, () => listener.left(this)),
      bus.subscribe(from(signals.removed), (signal) => this.onRemoved(signal)),
      ...scope.roots.map((pathNamespace) =>
        bus.subscribe({ ...from(signals.changed), pathNamespace }, (signal) =>
          this.onChanged(signal),
        ),
      ),
    ];
  }

  close(): void {
    this.reading.stop();
    for (const unsubscribe of this.subscriptions) unsubscribe();
  }

  succeeds(former: Owner): boolean {
    return [...former.names].some((name) => this.names.has(name));
  }

  addName(service: string): void {
    this.names.add(service);
    if (this.names.size > 1) return;
    for (const [key, object] of this.objects) this.objects.set(key, { ...object, service });
  }

  add(path: string, interfaces: Interfaces): void {
    for (const [name, values] of Object.entries(interfaces)) {
      if (this.scope.wanted(name)) this.put(path, name, plain(values));
    }
  }

  private put(path: string, name: string, values: Values): void {
    const key = keyOf(path, name);
    if (this.objects.size >= maxObjects && !this.objects.has(key)) return;
    const [service = this.uniqueName] = this.names;
    this.objects.set(key, { service, path, interface: name, properties: values });
    this.listener.changed();
  }

  private onRemoved(signal: Message): void {
    if (signal.signature !== signals.removed.signature) return;
    const [path, names] = signal.body as [string, string[]];
    if (names.filter((name) => this.objects.delete(keyOf(path, name))).length === 0) return;
    this.listener.changed();
    this.listener.altered(names);
  }

  private onChanged(signal: Message): void {
    if (signal.signature !== signals.changed.signature) return;
    const [name, values, invalidated] = signal.body as [string, Values, string[]];
    const known = this.objects.get(keyOf(signal.path, name));
    if (!known) return;
    this.put(signal.path, name, { ...known.properties, ...plain(values) });
    this.listener.altered([name]);
    if (invalidated.length) this.reading.run();
  }

  private async read(): Promise<void> {
    try {
      const answered = await Promise.all(this.scope.roots.map((root) => this.readRoot(root)));
      if (!answered.includes(true)) throw new Error(`${this.uniqueName} has no ObjectManager yet`);
      this.listener.read(this);
    } catch (error) {
      if (!hasName(error, /\.(ServiceUnknown|NameHasNoOwner)$/)) throw error;
      this.listener.left(this);
    }
  }

  /** Asks from the root upwards until a manager lists something. False if nothing answers. */
  private async readRoot(root: string): Promise<boolean> {
    const request = { interface: objectManager.name, member: 'GetManagedObjects' };
    let answered = false;
    for (let path = root, last = ''; path !== last; last = path, path = parentOf(path)) {
      const count = await this.ask({ ...request, path }, 'a{oa{sa{sv}}}', (tree) =>
        this.addWithin(root, tree as Record<string, Interfaces>),
      );
      if (count) return true;
      answered ||= count === 0;
    }
    return (await this.readListed(root)) || answered;
  }

  private addWithin(root: string, tree: Record<string, Interfaces>): number {
    const inside = Object.entries(tree).filter(([path]) => isWithin(path, root));
    // What a snapshot lacks may lie under another manager. A real removal has had its signal.
    for (const [path, interfaces] of inside) this.add(path, interfaces);
    return inside.length;
  }

  private async readListed(root: string): Promise<boolean> {
    let answered = false;
    for (const [path, names] of this.listing) {
      for (const name of isWithin(path, root) ? names.filter(this.scope.wanted) : []) {
        const request = { path, interface: properties.name, member: 'GetAll', signature: 's' };
        await this.ask({ ...request, body: [name] }, 'a{sv}', (values) => {
          this.put(path, name, plain(values));
          answered = true;
        });
      }
    }
    return answered;
  }

  /** Gives undefined if the service refuses, and throws if it does not answer. */
  private async ask<T>(
    request: Omit<Request, 'destination'>,
    signature: string,
    read: (value: unknown) => T,
  ): Promise<T | undefined> {
    try {
      return await this.bus.callWith({ ...request, destination: this.uniqueName }, (reply) =>
        reply.signature === signature ? read(reply.body[0]) : undefined,
      );
    } catch (error) {
      if (isRefusal(error)) return undefined;
      throw error;
    }
  }
}
