import { isDeepStrictEqual } from 'node:util';
import type { Bus } from '../dbus/connection';
import type { Interface, Properties } from '../dbus/schema';
import type { Row } from '../dbus/store';
import type { Catalogue } from './catalogue';
import type { ConfigRecord, RecordListener } from './config/record';
import type { Fleet } from './devices/fleet';
import type { Environment } from './environment';
import type { EventLog } from './event-log';
import type { GroupKind } from './groups';
import type { Association, HeldRow, Publisher } from './publisher';
import type { Settings } from './settings';

type Associations = readonly Association[];

/** The parts of a running daemon. */
export interface Daemon extends Environment {
  /** This and the next are absent where features are built only to be checked. */
  readonly bus: Bus | undefined;
  readonly eventLog?: EventLog;
  readonly publisher: Publisher;
  readonly fleet: Fleet;
  readonly catalogue: Catalogue;
}

/** All that was built from one record, so that it can be taken back. */
export class Holdings {
  readonly rows: HeldRow[] = [];
  readonly undo: (() => void)[] = [];

  constructor(
    readonly daemon: Daemon,
    /** Takes it all back, soon, and builds it afresh. */
    readonly rebuild: () => void,
    /** The record's path, for messages. */
    readonly name?: string,
  ) {}

  release(): void {
    for (const step of this.undo.splice(0).reverse()) step();
    for (const row of this.rows.splice(0)) this.daemon.publisher.release(this, row);
  }
}

/** What a feature builds with. Everything done through it ends when its record goes. */
export class Scope {
  constructor(readonly holdings: Holdings) {}

  get daemon(): Daemon {
    return this.holdings.daemon;
  }

  get settings(): Settings {
    return this.daemon.settings;
  }

  /** Features of one record get the same row; any other record that tries is refused. */
  publish<I extends Interface>(path: string, schema: I, initial?: Partial<Properties<I>>): Row<I> {
    return this.claim(path, schema, initial, false);
  }

  /** Like `publish`, for a row that several records fill together. */
  share<I extends Interface>(path: string, schema: I, initial?: Partial<Properties<I>>): Row<I> {
    return this.claim(path, schema, initial, true);
  }

  /** Returns the function that replaces them. */
  associate(path: string, associations: Associations): (replacement: Associations) => void {
    let undo = this.daemon.publisher.associate(path, associations);
    this.onClose(() => undo());
    return (replacement) => {
      // In this order the row stays on the bus.
      const earlier = undo;
      undo = this.daemon.publisher.associate(path, replacement);
      earlier();
    };
  }

  /** Returns the function that tells the group's watchers of a change in `member`. */
  join<Member>(kind: GroupKind<Member>, key: string, member: Member): () => void {
    const { members, changes } = kind.get(this.daemon, key);
    members.add(member);
    changes.emit();
    this.onClose(() => {
      members.delete(member);
      changes.emit();
      kind.dropIfUnused(this.daemon, key);
    });
    return () => changes.emit();
  }

  /** Calls `listener` now and after each change. Returns the members, which stay current. */
  watchGroup<Member>(
    kind: GroupKind<Member>,
    key: string,
    listener: (members: ReadonlySet<Member>) => void,
  ): ReadonlySet<Member> {
    const { members, changes } = kind.get(this.daemon, key);
    this.onClose(() => kind.dropIfUnused(this.daemon, key));
    this.onClose(changes.add(() => listener(members)));
    listener(members);
    return members;
  }

  /** Calls `listener` now and after each change, with every record, the skipped ones too. */
  watchRecords(listener: RecordListener): void {
    const { catalogue } = this.daemon;
    this.onClose(catalogue.changes.add(() => listener(catalogue.records)));
    listener(catalogue.records);
  }

  /** Reads something from other records. When that changes, this record is built afresh. */
  lookUp<T>(select: (records: readonly ConfigRecord[]) => T): T {
    const found = select(this.daemon.catalogue.records);
    const check = (): void => {
      try {
        if (isDeepStrictEqual(select(this.daemon.catalogue.records), found)) return;
      } catch {
        // The fresh build meets the same error, and reports it.
      }
      this.holdings.rebuild();
    };
    this.onClose(this.daemon.catalogue.changes.add(check));
    return found;
  }

  onClose(step: () => void): void {
    this.holdings.undo.push(step);
  }

  private claim<I extends Interface>(
    path: string,
    schema: I,
    initial: Partial<Properties<I>> | undefined,
    shared: boolean,
  ): Row<I> {
    const row = this.daemon.publisher.claim(this.holdings, path, schema, initial, shared);
    this.holdings.rows.push(row);
    return row;
  }
}
