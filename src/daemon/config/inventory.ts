import { isDeepStrictEqual } from 'node:util';
import { dbusInterface, type PropertySpecs } from '../../dbus/schema';
import { messageOf } from '../../system/text';
import type { Association } from '../publisher';
import type { Daemon } from '../scope';
import type { BoardInterface, BoardObject } from './board';
import { associationsInterface } from './fold';

/** Upstream bmcweb fails a whole chassis that has the interface without these. */
const required: Partial<Record<string, PropertySpecs>> = {
  'xyz.openbmc_project.Inventory.Decorator.Replaceable': { HotPluggable: 'b' },
};

/** Publishes the boards' own interfaces, where there is no Entity Manager to do it. */
export class BoardInventory {
  private readonly published = new Map<string, { content: BoardInterface; withdraw: () => void }>();

  constructor(private readonly daemon: Pick<Daemon, 'publisher' | 'log'>) {}

  /** Takes the whole list, and leaves alone what has not changed. */
  set(boards: readonly BoardObject[]): void {
    const wanted = new Map(
      boards.flatMap(({ path, interfaces }) =>
        Object.entries(interfaces).map(([name, content]) => [
          `${path} ${name}`,
          { path, name, content },
        ]),
      ),
    );
    for (const [key, { content, withdraw }] of this.published) {
      if (isDeepStrictEqual(wanted.get(key)?.content, content)) continue;
      withdraw();
      this.published.delete(key);
    }
    for (const [key, { path, name, content }] of wanted) {
      if (this.published.has(key)) continue;
      try {
        this.published.set(key, { content, withdraw: this.publish(path, name, content) });
      } catch (error) {
        this.daemon.log.error(`a board's ${name} is not published: ${messageOf(error)}`);
      }
    }
  }

  private publish(path: string, name: string, content: BoardInterface): () => void {
    const { publisher } = this.daemon;
    if (name === associationsInterface) {
      return publisher.associate(path, content.Associations?.value as unknown as Association[]);
    }
    const specs = Object.entries(content).map(([key, p]) => [key, [p.signature, p.value]] as const);
    const properties = { ...required[name], ...Object.fromEntries(specs) };
    return publisher.offer(path, dbusInterface(name, properties));
  }
}
