// The configuration as Entity Manager publishes it on D-Bus.
import { isDeepStrictEqual } from 'node:util';
import type { Bus } from '../../dbus/connection';
import { mirrorObjects, type MirroredObject } from '../../dbus/mirror';
import { parentOf } from '../../dbus/values';
import { sleep, systemClock, type Clock } from '../../system/clock';
import {
  associationsInterface,
  foldRecords,
  inOrder,
  isRecordInterface,
  withParentChassis,
} from './fold';
import type { ConfigRecord, RecordListener } from './record';

export const entityManager = 'xyz.openbmc_project.EntityManager';
const scope = {
  roots: ['/xyz/openbmc_project/inventory'],
  wanted: (name: string): boolean => isRecordInterface(name) || name === associationsInterface,
};
/** How long a restarted Entity Manager has to find its boards again. */
const linger = 60_000;
const quietTime = 250;
const noAutoStart = 2;

/** The records of each object. */
type Tree = ReadonlyMap<string, readonly ConfigRecord[]>;

/** After a restart, an old record goes once its path, or its sensor by any name, has a new one. */
function withoutSuperseded(objects: readonly MirroredObject[]): MirroredObject[] {
  const keysOf = ({
    path,
    interface: name,
    properties: { UUID, SensorId },
  }: MirroredObject): string[] =>
    UUID === undefined || SensorId === undefined
      ? [path]
      : [path, [name, UUID, SensorId].map(String).join()];
  const current = new Set(objects.filter(({ stale }) => !stale).flatMap(keysOf));
  return objects.filter(
    (object) => !(object.stale && keysOf(object).some((key) => current.has(key))),
  );
}

function treeOf(objects: readonly MirroredObject[]): Tree {
  const byPath = new Map<string, [string, object][]>();
  for (const { path, interface: name, properties } of objects) {
    byPath.set(path, [...(byPath.get(path) ?? []), [name, properties]]);
  }
  const associationsOf = new Map(
    objects
      .filter((object) => object.interface === associationsInterface)
      .map(({ path, properties }) => [path, properties.Associations]),
  );
  const recordsOf = (path: string, parts: [string, object][]): ConfigRecord[] =>
    foldRecords(path, entityManager, parts).map((record) =>
      withParentChassis(record, associationsOf.get(parentOf(path))),
    );
  return new Map([...byPath].map(([path, parts]) => [path, recordsOf(path, parts)]));
}

/** `given`, updated with each object that is the same `before` and `now`. */
function settled(given: Tree, before: Tree, now: Tree): Tree {
  const entries = [...new Set([...given.keys(), ...now.keys()])].flatMap((path) => {
    const records = (isDeepStrictEqual(before.get(path), now.get(path)) ? now : given).get(path);
    return records ? [[path, records] as const] : [];
  });
  return new Map(entries);
}

/** Entity Manager answers only between boards, so its reply follows a whole board's signals. */
async function answersPing(bus: Bus): Promise<boolean> {
  const ping = { path: '/', interface: 'org.freedesktop.DBus.Peer', member: 'Ping' };
  const answered = await bus.call({ ...ping, destination: entityManager, flags: noAutoStart }).then(
    () => true,
    () => false,
  );
  // The mirror tells of those signals in an immediate.
  await new Promise(setImmediate);
  return answered;
}

/**
 * Follows Entity Manager's records until the function that it returns is called. A record arrives
 * one interface at a time, so a change is passed on once its object has come to rest.
 */
export function watchEntityManager(
  bus: Bus,
  listener: RecordListener,
  clock: Clock = systemClock,
): () => void {
  let objects: readonly MirroredObject[] = [];
  let given: Tree | undefined;
  let isSettling = false;
  let isClosed = false;

  function give(tree: Tree): void {
    if (isClosed || isDeepStrictEqual(tree, given)) return;
    given = tree;
    listener(inOrder([...tree.values()].flat()));
  }

  async function settle(): Promise<void> {
    isSettling = true;
    for (let before; before !== objects && !isClosed;) {
      before = objects;
      await sleep(clock, quietTime);
      const isPresent = await answersPing(bus);
      // The hardware is still there when Entity Manager is not.
      if (!isPresent && objects.length === 0) break;
      give(settled(given ?? new Map(), treeOf(before), treeOf(objects)));
    }
    isSettling = false;
  }

  const mirror = mirrorObjects(
    bus,
    { ...scope, services: [entityManager], linger, gradual: true },
    (latest) => {
      objects = withoutSuperseded(latest);
      if (given && !isSettling) void settle();
    },
  );
  // A snapshot is whole, so the start need not wait.
  void mirror.ready.then(() => give(treeOf(objects)));

  return () => {
    isClosed = true;
    mirror.close();
  };
}
