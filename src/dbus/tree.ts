import type { StoredRow } from './row';
import { fullName } from './schema';
import { parentOf } from './values';
import type { Writer } from './writer';

/** bmcweb takes a sensor's state from the last interface listed, whichever that is. */
const listedLast = fullName('~State.Decorator.Availability');
const none: readonly never[] = [];

/** An object path, with its rows. It exists while it or a path below it has anything to serve. */
export class Node {
  rows: readonly StoredRow[] = none;
  children: Set<Node> | undefined;
  /** Set on an ObjectManager: the managers below it whose objects it lists as well. */
  alsoLists: readonly string[] | undefined;
  listingIsCurrent = false;
  /** This object's entry in GetManagedObjects. An entry is aligned to 8, so it fits anywhere. */
  private listing: Uint8Array | undefined;

  constructor(
    readonly path: string,
    private readonly parent: Node | undefined,
    private readonly nodes: Map<string, Node>,
  ) {}

  /** Finds a path, or makes it along with its ancestors. */
  static at(path: string, nodes: Map<string, Node>): Node {
    let node = nodes.get(path);
    if (!node) {
      const parent = path === '/' ? undefined : Node.at(parentOf(path), nodes);
      nodes.set(path, (node = new Node(path, parent, nodes)));
      if (parent) (parent.children ??= new Set()).add(node);
    }
    return node;
  }

  /** The nearest ObjectManager above. */
  get manager(): Node | undefined {
    return this.parent?.alsoLists ? this.parent : this.parent?.manager;
  }

  row(interfaceName: string): StoredRow | undefined {
    return this.rows.find((row) => row.schema.name === interfaceName);
  }

  add(row: StoredRow): void {
    const at = this.rows.length - Number(this.rows.at(-1)?.schema.name === listedLast);
    this.rows = this.rows.toSpliced(at, 0, row);
    this.listingIsCurrent = false;
  }

  remove(row: StoredRow): void {
    this.rows = this.rows.toSpliced(this.rows.indexOf(row), 1);
    this.listingIsCurrent = false;
    this.prune();
  }

  private prune(): void {
    if (this.rows.length || this.children?.size || this.alsoLists || !this.parent) return;
    this.nodes.delete(this.path);
    this.parent.children?.delete(this);
    this.parent.prune();
  }

  /** Writes the entries of GetManagedObjects for the objects below this one. */
  writeDescendants(writer: Writer, alsoLists = this.alsoLists): void {
    for (const child of this.children ?? none) {
      if (child.rows.length) child.writeListing(writer);
      if (!child.alsoLists || alsoLists?.includes(child.path))
        child.writeDescendants(writer, alsoLists);
    }
  }

  private writeListing(writer: Writer): void {
    writer.align(8);
    if (this.listing && this.listingIsCurrent) writer.raw(this.listing);
    else this.renewListing(writer);
  }

  /** Encodes only the rows that have changed, and copies the others from the old listing. */
  private renewListing(writer: Writer): void {
    const start = writer.length;
    writer.string(this.path);
    const list = writer.beginArray();
    for (const row of this.rows) {
      writer.align(8);
      const rowStart = writer.length - start;
      if (this.listing && row.listingEnd)
        writer.raw(this.listing.subarray(row.listingStart, row.listingEnd));
      else row.writeEntry(writer);
      row.listingStart = rowStart;
      row.listingEnd = writer.length - start;
    }
    writer.endArray(list);
    if (this.listing?.length !== writer.length - start) this.listing = writer.copyFrom(start);
    else writer.bytes.copy(this.listing, 0, start, writer.length);
    this.listingIsCurrent = true;
  }
}
