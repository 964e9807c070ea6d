import { afterEach, beforeEach, expect, test } from 'vitest';
import { connectBus } from '../../src/dbus/connection';
import { mirrorObjects } from '../../src/dbus/mirror';
import { dbusInterface } from '../../src/dbus/schema';
import { ObjectStore } from '../../src/dbus/store';
import { startBus } from '../support/bus';
import { hasReference, referenceJson } from '../support/reference';
import {
  startEntityManager,
  startLogService,
  startMapper,
  startMctpReadiness,
  startObjectService,
} from '../support/services';
import { turn } from './served';

const name = 'com.example.Source';
const wanted = dbusInterface('a.Wanted', { Count: 'u' });
const counted = (value) => ({ 'a.Wanted': { Count: { type: 'u', value } }, 'a.Other': {} });
let daemon, bus;
beforeEach(async () => {
  daemon = await startBus();
  bus = await connectBus(daemon.address);
});
afterEach(() => daemon.stop());

/** `history` has each set that was told, as path → Count. */
async function mirror(options = {}) {
  const seen = { objects: [], history: [], counts: () => seen.history.at(-1) };
  const scope = { roots: ['/x/root'], services: [name], wanted: (one) => one === wanted.name };
  const { ready } = (seen.mirror = mirrorObjects(bus, { ...scope, ...options }, (objects) => {
    seen.objects = objects;
    seen.history.push(Object.fromEntries(objects.map((one) => [one.path, one.properties.Count])));
  }));
  await ready;
  return seen;
}

async function bareService() {
  const connection = await connectBus(daemon.address);
  return { connection, store: new ObjectStore(connection) };
}

test.each(['/x/root', '/x', '/'])('copies what is wanted from a manager at %s', async (manager) => {
  await startObjectService(daemon, name, manager, {
    '/x/root/a': counted(1),
    '/x/rooted': counted(2),
  });
  expect((await mirror()).objects).toEqual([
    { service: name, path: '/x/root/a', interface: wanted.name, properties: { Count: 1 } },
  ]);
});

test('follows a service that starts later, until it is closed', async () => {
  const seen = await mirror();
  expect(seen.history).toEqual([{}]);
  const source = await startObjectService(daemon, name, '/', { '/x/root/a': counted(1) });
  await source.add('/x/root/b', counted(2));
  await source.change('/x/root/a', wanted.name, 'Count', 3);
  await expect.poll(seen.counts).toEqual({ '/x/root/a': 3, '/x/root/b': 2 });
  await source.remove('/x/root/a');
  await expect.poll(seen.counts).toEqual({ '/x/root/b': 2 });
  await source.stop();
  await expect.poll(seen.counts).toEqual({});
  seen.mirror.close();
  await source.start();
  await bus.ask('GetId');
  await turn();
  expect(seen.counts()).toEqual({});
});

test('a change just after the snapshot is not lost', async () => {
  const { connection, store } = await bareService();
  store.addObjectManager('/x/root');
  const row = store.add('/x/root/a', wanted);
  await connection.requestName(name);
  const { answer } = connection.server;
  connection.server.answer = (call) => {
    answer(call);
    row.set('Count', 7);
  };
  await expect.poll((await mirror()).counts).toEqual({ '/x/root/a': 7 });
});

test('asks again until a service answers', async () => {
  const { connection, store } = await bareService();
  store.add('/x/root/a', wanted);
  await connection.requestName(name);
  const seen = await mirror();
  store.addObjectManager('/x/root');
  await expect.poll(seen.counts).toEqual({ '/x/root/a': 0 });
});

test('finds unnamed services when the mapper starts or restarts, with or without a manager', async () => {
  await startObjectService(daemon, 'com.example.A', '/', { '/x/root/a': counted(1) });
  const seen = await mirror({ services: [], mapperInterfaces: [wanted.name] });
  const mapper = await startMapper(daemon);
  await expect.poll(seen.counts).toEqual({ '/x/root/a': 1 });
  await mapper.stop();
  await startObjectService(daemon, 'com.example.B', undefined, { '/x/root/b': counted(2) });
  await mapper.start();
  await startObjectService(daemon, 'com.example.C', undefined, { '/x/root/c': counted(3) });
  await expect.poll(seen.counts).toEqual({ '/x/root/a': 1, '/x/root/b': 2, '/x/root/c': 3 });
});

test('leaves out our own objects', async () => {
  await startMapper(daemon);
  const seen = await mirror({ mapperInterfaces: [wanted.name] });
  const store = new ObjectStore(bus);
  store.addObjectManager('/');
  store.add('/x/root/ours', wanted);
  await bus.requestName(name);
  await startObjectService(daemon, 'com.example.A', '/', { '/x/root/a': counted(1) });
  await expect.poll(seen.counts).toEqual({ '/x/root/a': 1 });
});

test('F22: objects linger through a restart, until the successor has been read', async () => {
  const objects = { '/x/root/a': counted(1), '/x/root/b': counted(2) };
  const source = await startObjectService(daemon, name, '/', objects);
  const seen = await mirror({ linger: 60_000 });
  await source.stop();
  await source.remove('/x/root/b');
  await source.start();
  await source.change('/x/root/a', wanted.name, 'Count', 3);
  await expect.poll(seen.counts).toEqual({ '/x/root/a': 3 });
  expect(seen.history.filter((counts) => !('/x/root/a' in counts))).toEqual([]);
});

test('a successor that starts empty replaces objects one by one', async () => {
  const source = await startObjectService(daemon, name, '/', {
    '/x/root/a': counted(1),
    '/x/root/b': counted(2),
  });
  const seen = await mirror({ linger: 60_000 });
  await source.stop();
  const successor = await startObjectService(daemon, name, '/');
  await expect.poll(() => seen.mirror.owners.size).toBe(1);
  await [...seen.mirror.owners.values()][0].reading.idle;
  await successor.add('/x/root/a', counted(3));
  await expect.poll(seen.counts).toEqual({ '/x/root/a': 3, '/x/root/b': 2 });
  await successor.remove('/x/root/a');
  await expect.poll(seen.counts).toEqual({ '/x/root/b': 2 });
});

test('lingering ends', async () => {
  const source = await startObjectService(daemon, name, '/', { '/x/root/a': counted(1) });
  const seen = await mirror({ linger: 30 });
  await source.stop();
  await expect.poll(seen.counts).toEqual({});
});

test('a root can be the wanted object itself', async () => {
  const readiness = await startMctpReadiness(daemon, false);
  const roots = ['/xyz/openbmc_project/state/configurableStateManager/MCTP'];
  const seen = await mirror({ roots, services: [readiness.name], wanted: () => true });
  expect(seen.objects[0].properties.State).toMatch(/Starting$/);
  await readiness.setReady(true);
  await expect.poll(() => seen.objects[0].properties.State).toMatch(/Enabled$/);
});

test('the stand-in mapper leads to the stand-in log service, which records', async () => {
  const [log, mapper] = [await startLogService(daemon), await startMapper(daemon)];
  const client = await daemon.client(mapper.name);
  const path = '/xyz/openbmc_project/logging';
  const [owners] = await client.call(
    '/xyz/openbmc_project/object_mapper',
    mapper.name,
    'GetObject',
    'sas',
    [path, []],
  );
  await client
    .of(Object.keys(owners)[0])
    .call(path, '~Logging.Create', 'Create', 'ssa{ss}', ['m', 's', { A: 'b' }]);
  expect(log.entries).toEqual([{ message: 'm', severity: 's', data: { A: 'b' } }]);
});

test.skipIf(!hasReference)("copies the GB200's Entity Manager whole", async () => {
  const objects = referenceJson('gb200/entity-manager-objects.json');
  const manager = await startEntityManager(daemon, objects);
  const roots = ['/xyz/openbmc_project/inventory'];
  const seen = await mirror({ roots, services: [manager.name], wanted: () => true });
  expect(seen.objects).toHaveLength(Object.values(objects).flatMap(Object.keys).length);
  expect(await (await daemon.client(manager.name)).managedObjects(roots[0])).toEqual(objects);
});
