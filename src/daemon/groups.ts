import { Listeners } from './listeners';

/** Where features of different records meet, whichever is built first: a sum and its terms. */
export class Group<Member> {
  readonly members = new Set<Member>();
  /** A member came or went, or told of a change. */
  readonly changes = new Listeners();
}

/** One use of groups. Each feature that takes part imports the same kind. */
export class GroupKind<Member> {
  private readonly byDaemon = new WeakMap<object, Map<string, Group<Member>>>();

  get(daemon: object, key: string): Group<Member> {
    const groups = this.byDaemon.get(daemon) ?? new Map<string, Group<Member>>();
    const group = groups.get(key) ?? new Group<Member>();
    this.byDaemon.set(daemon, groups.set(key, group));
    return group;
  }

  dropIfUnused(daemon: object, key: string): void {
    const { members, changes } = this.get(daemon, key);
    if (members.size + changes.size === 0) this.byDaemon.get(daemon)?.delete(key);
  }
}
