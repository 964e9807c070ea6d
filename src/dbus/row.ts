import { messageOf } from '../system/text';
import type { Call } from './call';
import type { Announcer } from './announcer';
import { Kind, writeHeader } from './message';
import type {
  Arguments,
  Interface,
  MethodName,
  Properties,
  Property,
  PropertyName,
  Result,
} from './schema';
import { signals } from './standard';
import type { Node } from './tree';
import { sameValue } from './values';
import { Writer } from './writer';

/** One interface of one object. */
export interface Row<I extends Interface = Interface> {
  readonly path: string;
  readonly schema: I;
  get<K extends PropertyName<I>>(name: K): Properties<I>[K];
  /** Throws if the value does not fit. A descriptor stays the caller's, open while it is set. */
  set<K extends PropertyName<I>>(name: K, value: Properties<I>[K]): void;
  /** Sets all of the values that are not undefined, or none if one does not fit. */
  update(values: Partial<Properties<I>>): void;
  /** Takes another schema of the same name. A value that is not the old default carries over. */
  reshape(schema: Interface): void;
  /** Like `update`, with no signal. The next change is signalled even if it undoes this one. */
  updateQuietly(values: Partial<Properties<I>>): void;
  remove(): void;
  /** What the handler throws is the error reply. */
  onCall<K extends MethodName<I>>(
    method: K,
    handler: (args: Arguments<I, K>, call: Call) => Result<I, K> | Promise<Result<I, K>>,
  ): void;
  /** Makes a property writable. The reply waits for the handler, which sets the value if it likes. */
  onSet<K extends PropertyName<I>>(
    property: K,
    handler: (value: Properties<I>[K], call: Call) => unknown,
  ): void;
}

type Handler = (input: never, call: Call) => unknown;

/** A row that has been signalled this often keeps the start of its signal. */
const busyAfter = 3;

export const holdsDescriptor = (property: Property): boolean =>
  property.type.signature.includes('h');

function labelOf({ name, type }: Property): Uint8Array {
  const writer = new Writer(64);
  writer.string(name);
  writer.signature(type.signature);
  return writer.copyFrom(0);
}

function writeProperty(writer: Writer, property: Property, value: unknown): void {
  writer.align(8);
  writer.raw((property.label ??= labelOf(property)));
  writer.value(property.type, value);
}

export class StoredRow {
  state: 'new' | 'announced' | 'changed' | 'removed' = 'new';
  /** Where this row is in its node's cached listing; `listingEnd` is 0 if that is out of date. */
  listingStart = 0;
  listingEnd = 0;
  values: unknown[];
  setters: Record<string, Handler | undefined> | undefined;
  methods: Record<string, Handler | undefined> | undefined;
  /** The values that clients last heard of, while they may differ. */
  private heard: unknown[] | undefined;
  private signalCount = 0;
  private signalStart: Uint8Array | undefined;

  constructor(
    readonly node: Node,
    public schema: Interface,
    private readonly announcer: Announcer | undefined,
  ) {
    this.values = schema.properties.map((property) => property.initial);
  }

  get path(): string {
    return this.node.path;
  }

  get(name: string): unknown {
    return this.values[this.property(name).index];
  }

  set(name: string, value: unknown): void {
    const property = this.property(name);
    this.store(property, this.checked(property, value));
  }

  update(values: Readonly<Record<string, unknown>>): void {
    const changes = Object.entries(values)
      .filter(([, value]) => value !== undefined)
      .map(
        ([name, value]) => [this.property(name), this.checked(this.property(name), value)] as const,
      );
    for (const [property, value] of changes) this.store(property, value);
  }

  reshape(schema: Interface): void {
    // No signal tells of new properties, so clients see the interface go and come.
    this.announcer?.removed(this);
    this.values = schema.properties.map(({ name, initial }) => {
      const old = this.schema.propertyNamed.get(name);
      const value = old && this.values[old.index];
      return !old || sameValue(value, old.initial) ? initial : value;
    });
    this.schema = schema;
    this.state = 'new';
    this.heard = undefined;
    this.listingEnd = 0;
    this.node.listingIsCurrent = false;
    this.announcer?.added(this);
  }

  updateQuietly(values: Readonly<Record<string, unknown>>): void {
    this.update(values);
    for (const { index } of Object.keys(values).map((name) => this.property(name))) {
      if (this.heard) this.heard[index] = this.values[index];
    }
  }

  remove(): void {
    if (this.state === 'removed') return;
    this.announcer?.removed(this);
    this.state = 'removed';
    this.node.remove(this);
  }

  onCall(method: string, handler: Handler): void {
    if (!this.schema.methods.has(method))
      throw new Error(`${this.schema.name} has no method ${method}`);
    (this.methods ??= {})[method] = handler;
  }

  onSet(name: string, handler: Handler): void {
    (this.setters ??= {})[this.property(name).name] = handler;
  }

  private property(name: string): Property {
    const property = this.schema.propertyNamed.get(name);
    if (!property) throw new Error(`${this.schema.name} has no property ${name}`);
    return property;
  }

  private checked(property: Property, value: unknown): unknown {
    try {
      return property.check(value);
    } catch (error) {
      throw new RangeError(
        `${this.schema.name}.${property.name} of ${this.path}: ${messageOf(error)}`,
      );
    }
  }

  private store(property: Property, value: unknown): void {
    if (sameValue(this.values[property.index], value)) return;
    if (this.state === 'announced') {
      this.heard ??= this.values.slice();
      this.state = 'changed';
      this.announcer?.changed(this);
    }
    this.values[property.index] = value;
    this.listingEnd = 0;
    this.node.listingIsCurrent = false;
  }

  /**
   * Writes the entries of an `a{sv}`. A descriptor is only for a client that names this interface,
   * since the bus withholds the whole message from one that cannot take descriptors.
   */
  writeProperties(writer: Writer, withDescriptors: boolean): void {
    for (const property of this.schema.properties) {
      if (!withDescriptors && holdsDescriptor(property)) continue;
      writeProperty(writer, property, this.values[property.index]);
    }
  }

  /** Writes one entry of an `a{sa{sv}}`. */
  writeEntry(writer: Writer): void {
    writer.align(8);
    writer.string(this.schema.name);
    const list = writer.beginArray();
    this.writeProperties(writer, false);
    writer.endArray(list);
  }

  /** The first property from `index` on whose value clients have not heard. */
  nextNews(index = 0): Property | undefined {
    const { heard, values, schema } = this;
    for (; heard && index < values.length; index++) {
      const property = schema.properties[index] as Property;
      if (!sameValue(heard[index], values[index]) && !holdsDescriptor(property)) return property;
    }
    return undefined;
  }

  /** Writes a whole PropertiesChanged. */
  writeNews(writer: Writer): void {
    if (this.signalStart) writer.raw(this.signalStart);
    else {
      writeHeader(writer, { kind: Kind.signal, path: this.path, ...signals.changed });
      writer.string(this.schema.name);
      if (++this.signalCount >= busyAfter) this.signalStart = writer.copyFrom(writer.origin);
    }
    const list = writer.beginArray();
    for (let property = this.nextNews(); property; property = this.nextNews(property.index + 1)) {
      const value = this.values[property.index];
      writeProperty(writer, property, value);
      if (this.heard) this.heard[property.index] = value;
    }
    writer.endArray(list);
    writer.uint32(0);
    if (!this.signalStart) this.heard = undefined;
  }
}
