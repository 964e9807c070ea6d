import { dbusInterface, type Interface, type Properties } from '../dbus/schema';
import type { ObjectStore, Row } from '../dbus/store';
import { ConfigError } from './config/keys';
import { Operations } from './controls/operations';
import { overlay } from './overlay';

/** Forward name, backward name, and the object at the other end. */
export type Association = readonly [string, string, string];

const definitions = dbusInterface('~Association.Definitions', { Associations: 'a(sss)' });

export type HeldRow = Pick<Row, 'path' | 'schema' | 'remove'>;

interface Owner {
  readonly name?: string | undefined;
}

/** Who holds a row. It stays on the bus until the last of them lets go. */
interface Claim {
  readonly owners: Owner[];
  readonly shared: boolean;
  /** As its first owner declared it. */
  readonly schema: Interface;
}

/** A board's interface. It has a row of its own only while no record claims its place. */
interface Offer {
  readonly schema: Interface;
  row: HeldRow | undefined;
}

const keyOf = (path: string, { name }: Interface): string => `${path} ${name}`;

/** Lets many records contribute to one object, and keeps each from taking another's rows. */
export class Publisher {
  readonly operations: Operations;
  private readonly claims = new Map<HeldRow, Claim>();
  private readonly offers = new Map<string, Offer>();
  private readonly associations = new Map<string, (readonly Association[])[]>();

  constructor(readonly store: ObjectStore) {
    this.operations = new Operations(store);
  }

  claim<I extends Interface>(
    owner: Owner,
    path: string,
    schema: I,
    initial: Partial<Properties<I>> | undefined,
    shared: boolean,
  ): Row<I> {
    const offer = this.offers.get(keyOf(path, schema));
    offer?.row?.remove();
    const existing = this.store.find(path, schema);
    if (!existing) {
      const row = this.store.add(path, overlay(schema, offer?.schema));
      this.claims.set(row, { owners: [owner], shared, schema });
      try {
        if (initial) row.update(initial);
      } catch (error) {
        this.release(owner, row);
        throw error;
      }
      return row;
    }
    const claim = this.claims.get(existing);
    if (!claim || !(claim.owners.includes(owner) || (claim.shared && shared))) {
      const holder = claim?.owners[0]?.name;
      const other = holder ? `another record, ${holder},` : 'the daemon itself';
      throw new ConfigError(`publishes ${schema.name} at ${path}, as ${other} does`);
    }
    if (initial) existing.update(initial);
    claim.owners.push(owner);
    return existing;
  }

  release(owner: Owner, row: HeldRow): void {
    const owners = this.claims.get(row)?.owners ?? [];
    owners.splice(owners.indexOf(owner), 1);
    if (owners.length > 0) return;
    this.claims.delete(row);
    row.remove();
    const offer = this.offers.get(keyOf(row.path, row.schema));
    if (offer) offer.row = this.store.add(row.path, offer.schema);
  }

  /** Publishes a schema's defaults, beneath any record's. Returns the function that ends it. */
  offer(path: string, schema: Interface): () => void {
    const underlay = (board: Interface | undefined): void => {
      const held = this.store.find(path, schema);
      const claim = held && this.claims.get(held);
      if (claim) held.reshape(overlay(claim.schema, board));
    };
    const row = this.store.find(path, schema) ? undefined : this.store.add(path, schema);
    const offer = { schema, row };
    this.offers.set(keyOf(path, schema), offer);
    underlay(schema);
    return () => {
      this.offers.delete(keyOf(path, schema));
      offer.row?.remove();
      underlay(undefined);
    };
  }

  /** Adds to an object's associations. Returns the function that takes them away. */
  associate(path: string, list: readonly Association[]): () => void {
    const lists = this.associations.get(path) ?? [];
    const row = this.store.find(path, definitions) ?? this.store.add(path, definitions);
    const merge = (): void => {
      const distinct = new Map(lists.flat().map((entry) => [entry.join(' '), entry]));
      row.set('Associations', [...distinct.values()]);
    };
    this.associations.set(path, lists);
    lists.push(list);
    merge();
    return () => {
      lists.splice(lists.indexOf(list), 1);
      if (lists.length > 0) merge();
      else if (this.associations.delete(path)) row.remove();
    };
  }
}
