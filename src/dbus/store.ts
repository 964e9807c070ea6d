import { Announcer } from './announcer';
import { answer } from './answer';
import type { Bus } from './connection';
import { StoredRow } from './row';
import type { Row } from './row';
import type { Interface, Properties } from './schema';
import { Node } from './tree';
import { isObjectPath } from './values';

export type { Row } from './row';

const maxPathLength = 1024;

/** The objects that a connection serves, as rows: one for each interface of each path. */
export class ObjectStore {
  private readonly nodes = new Map<string, Node>();
  private readonly announcer: Announcer | undefined;

  /** Without a bus, the objects are only kept. */
  constructor(bus?: Bus) {
    this.nodeAt('/');
    if (!bus) return;
    if (bus.server) throw new Error('A connection can have only one ObjectStore');
    this.announcer = new Announcer(bus.link);
    bus.server = {
      answer: (call) => answer(call, this.nodes),
      announce: () => this.announcer?.announce(),
    };
  }

  /**
   * An object is announced and listed by the nearest manager above it. `alsoLists` names managers
   * below this one whose objects it lists all the same.
   */
  addObjectManager(path: string, { alsoLists = [] }: { alsoLists?: readonly string[] } = {}): void {
    this.nodeAt(path).alsoLists = alsoLists;
  }

  add<I extends Interface>(path: string, schema: I, initial?: Partial<Properties<I>>): Row<I> {
    if (this.nodes.get(path)?.row(schema.name))
      throw new Error(`${path} already has ${schema.name}`);
    const row = new StoredRow(this.nodeAt(path), schema, this.announcer);
    row.node.add(row);
    try {
      if (initial) row.update(initial);
    } catch (error) {
      row.remove();
      throw error;
    }
    this.announcer?.added(row);
    return row as unknown as Row<I>;
  }

  find<I extends Interface>(path: string, schema: I): Row<I> | undefined {
    return this.nodes.get(path)?.row(schema.name) as Row<I> | undefined;
  }

  private nodeAt(path: string): Node {
    if (path.length > maxPathLength || !isObjectPath(path)) {
      throw new Error(
        `"${path.slice(0, maxPathLength)}" is not a valid object path: it takes letters, digits and _ between single slashes, up to ${maxPathLength} in all`,
      );
    }
    return Node.at(path, this.nodes);
  }
}
