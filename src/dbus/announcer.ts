import { messageOf } from '../system/text';
import type { Link } from './link';
import { Kind, writeHeader, writeMessage } from './message';
import type { StoredRow } from './row';
import { everywhere, signals } from './standard';
import type { Node } from './tree';
import type { Writer } from './writer';

interface Removal {
  readonly manager: string;
  readonly interfaces: string[];
}

function writeNews(writer: Writer, row: StoredRow): void {
  row.writeNews(writer);
}

function writeAdded(writer: Writer, node: Node): void {
  writeHeader(writer, { kind: Kind.signal, path: node.manager?.path, ...signals.added });
  writer.string(node.path);
  const list = writer.beginArray();
  for (const row of node.rows) if (row.state === 'new') row.writeEntry(writer);
  writer.endArray(list);
}

/**
 * Notes which rows clients have yet to hear of, and signals them with the next write. It holds
 * no values, so while the bus is not reading it cannot outgrow the tree.
 */
export class Announcer {
  private readonly removals = new Map<string, Removal>();
  private readonly additions = new Set<Node>();
  /** A queue whose storage is kept from turn to turn. */
  private readonly changes: (StoredRow | undefined)[] = [];
  private changeCount = 0;

  constructor(private readonly link: Link) {}

  added(row: StoredRow): void {
    this.additions.add(row.node);
    this.link.writeSoon();
  }

  changed(row: StoredRow): void {
    this.changes[this.changeCount++] = row;
    this.link.writeShortly();
  }

  removed({ node, schema, state }: StoredRow): void {
    if (node.rows.length === 1) this.additions.delete(node);
    const manager = node.manager?.path;
    if (state === 'new' || !manager) return;
    const removal = this.removals.get(node.path) ?? { manager, interfaces: [] };
    removal.interfaces.push(schema.name);
    // The object mapper keeps a path until it has been told that these have gone too.
    if (node.rows.length === 1 && !node.children?.size && !node.alsoLists) {
      removal.interfaces.push(...everywhere.map(({ name }) => name));
    }
    this.removals.set(node.path, removal);
    this.link.writeSoon();
  }

  announce(): void {
    if (this.removals.size) this.announceRemovals();
    if (this.additions.size) this.announceAdditions();
    if (this.changeCount) this.announceChanges();
  }

  private send<T>(write: (writer: Writer, subject: T) => void, subject: T): void {
    try {
      this.link.send(write, subject);
    } catch (error) {
      // Too large for the bus, or no descriptor is left. No caller is there to be told.
      process.emitWarning(`A D-Bus signal was not sent: ${messageOf(error)}`);
    }
  }

  private announceRemovals(): void {
    for (const [path, { manager, interfaces }] of this.removals) {
      if (this.link.outbox.congested) return;
      this.removals.delete(path);
      const signal = { kind: Kind.signal, path: manager, ...signals.removed };
      this.send(writeMessage, { ...signal, body: [path, interfaces] });
    }
  }

  private announceAdditions(): void {
    for (const node of this.additions) {
      if (this.link.outbox.congested) return;
      this.additions.delete(node);
      const fresh = node.rows.filter((row) => row.state === 'new');
      if (fresh.length && node.manager) this.send(writeAdded, node);
      for (const row of fresh) row.state = 'announced';
    }
  }

  private announceChanges(): void {
    const { changes, link } = this;
    let done = 0;
    while (done < this.changeCount && !link.outbox.congested) {
      const row = changes[done++];
      if (row?.state !== 'changed') continue;
      row.state = 'announced';
      if (row.nextNews()) this.send(writeNews, row);
    }
    changes.copyWithin(0, done, this.changeCount);
    changes.fill(undefined, this.changeCount - done, this.changeCount);
    this.changeCount -= done;
  }
}
