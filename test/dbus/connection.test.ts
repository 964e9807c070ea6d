import { expect, onTestFinished, test } from 'vitest';
import { connectBus } from '../../src/dbus/connection';
import { dbusInterface } from '../../src/dbus/schema';
import { ObjectStore } from '../../src/dbus/store';
import { startBus } from '../support/bus';
import { serveEachTest, service, turn } from './served';

const thing = dbusInterface('a.Thing', { Count: 'u', Text: 's' }, { Hang: '->', Take: 'ay->u' });
const request = { destination: service, path: '/a', interface: thing.name };
const named = (name) => ({ name: `org.freedesktop.DBus.Error.${name}` });
const it = serveEachTest();

function pauseBus() {
  const resume = () => void process.kill(it.daemon.pid, 'SIGCONT');
  process.kill(it.daemon.pid, 'SIGSTOP');
  onTestFinished(resume);
  return resume;
}

test('tries each address, and names them and the causes if none works', async () => {
  const missing = `${it.daemon.address}-missing`;
  await expect(connectBus(`${missing};autolaunch:`)).rejects.toThrow(
    `cannot connect to the D-Bus at ${missing};autolaunch:: ENOENT; only unix:`,
  );
  const bus = await connectBus(`${missing};${it.daemon.address.replace(/t$/, '%74')},guid=00`);
  expect(bus.uniqueName).toMatch(/^:/);
  bus.close();
});

test('a name that is taken is refused', async () => {
  await expect(it.peer.requestName(service)).rejects.toThrow(
    `another process owns the D-Bus name ${service}`,
  );
});

test('a call that the bus would disconnect us for is refused here', async () => {
  for (const fault of [{ path: 'a' }, { member: 'a.b' }, { destination: '' }, { signature: 'u' }]) {
    await expect(it.peer.call({ ...request, member: 'Hang', ...fault })).rejects.toThrow();
  }
  expect(await it.peer.ask('NameHasOwner', service)).toEqual([true]);
});

test('a call times out', async () => {
  it.store.add('/a', thing).onCall('Hang', () => new Promise(() => {}));
  await expect(it.peer.call({ ...request, member: 'Hang' }, 20)).rejects.toMatchObject(
    named('NoReply'),
  );
});

test('the serial wraps, and skips 0', async () => {
  it.peer.link.outbox.serial = 2 ** 32 - 2;
  const replies = await Promise.all(
    [service, 'a.b', service].map((name) => it.peer.ask('NameHasOwner', name)),
  );
  expect([replies, it.peer.link.outbox.serial]).toEqual([[[true], [false], [true]], 2]);
});

test('a huge call gets an error, and the next one its reply', async () => {
  it.store.add('/a', thing).onCall('Take', ([bytes]) => bytes.length);
  const take = (size) => it.client.call('/a', thing.name, 'Take', 'ay', [Buffer.alloc(size)]);
  const outcomes = await Promise.allSettled([take(300_000), take(200_000), take(1)]);
  expect(outcomes).toMatchObject([
    { reason: named('LimitsExceeded') },
    { value: [200_000] },
    { value: [1] },
  ]);
});

test('F22: a subscription follows a well-known name from owner to owner', async () => {
  const counts = [];
  const match = { sender: 'a.Other', member: 'PropertiesChanged', pathNamespace: '/a' };
  const unsubscribe = it.peer.subscribe(match, ({ body }) => counts.push(body[1].Count.value));
  const live = async (count) => {
    const bus = await connectBus(it.daemon.address);
    const store = new ObjectStore(bus);
    const rows = ['/a/b', '/ab'].map((path) => store.add(path, thing));
    await it.peer.ask('GetId');
    await bus.requestName('a.Other');
    for (const row of rows) row.set('Count', count);
    // Changes leave with the next write, whatever it is for.
    await bus.ask('GetId');
    await bus.ask('ReleaseName', 'a.Other');
    bus.close();
    await it.peer.ask('GetId');
  };
  await live(1);
  await live(2);
  unsubscribe();
  await live(3);
  expect(counts).toEqual([1, 2]);
});

test('while the bus does not read, changes coalesce, and the latest arrive afterwards', async () => {
  const rows = Array.from({ length: 50 }, (_, index) => it.store.add(`/a${index}`, thing));
  await it.signals();
  const resume = pauseBus();
  for (let Count = 1; Count <= 400; Count++) {
    for (const row of rows) row.update({ Count, Text: String(Count).padEnd(1000) });
    it.store.find('/churn', thing)?.remove();
    it.store.add('/churn', thing);
    await turn();
  }
  expect(it.bus.link.outbox.writer.bytes.length).toBeLessThan(2 ** 20);
  resume();
  const changes = (await it.signals()).filter(({ member }) => member === 'PropertiesChanged');
  expect(changes.length).toBeLessThan(2000);
  const latest = new Map(changes.map(({ path, body }) => [path, body[1].Count]));
  expect([...latest.values()]).toEqual(rows.map(() => 400));
});

test('while the bus does not read, calls are refused in the end', async () => {
  const resume = pauseBus();
  const call = () => it.peer.call({ ...request, member: 'Hang' }, 1).catch(({ name }) => name);
  const outcomes = [];
  for (let round = 0; round < 10; round++)
    outcomes.push(...(await Promise.all(Array.from({ length: 1000 }, call))));
  expect(outcomes.at(-1)).toBe(named('LimitsExceeded').name);
  resume();
});

test('a flood of large replies is made no faster than it leaves', async () => {
  it.store.add('/a', thing, { Text: 'x'.repeat(300_000) });
  const getAll = {
    ...request,
    interface: 'org.freedesktop.DBus.Properties',
    member: 'GetAll',
    signature: 's',
    body: [''],
  };
  const replies = await Promise.all(
    Array.from({ length: 60 }, () =>
      it.peer.callWith(getAll, ({ body }) => body[0].Text.value.length),
    ),
  );
  expect(replies).toEqual(Array(60).fill(300_000));
  expect(it.bus.link.outbox.writer.bytes.length).toBeLessThan(2 ** 21);
});

test('losing the bus is told once and fails the calls; closing is not told', async () => {
  const daemon = await startBus();
  const [lost, closed] = [await connectBus(daemon.address), await connectBus(daemon.address)];
  const causes = [];
  for (const bus of [lost, closed]) bus.onClose(({ message }) => causes.push(message));
  closed.close();
  const row = new ObjectStore(lost).add('/a', thing);
  row.onCall('Hang', () => new Promise(() => {}));
  const hanging = lost
    .call({ ...request, destination: lost.uniqueName, member: 'Hang' })
    .catch((error) => error);
  await daemon.stop();
  expect(await hanging).toMatchObject(named('Disconnected'));
  row.set('Count', 1);
  await expect(lost.ask('GetId')).rejects.toMatchObject(named('Disconnected'));
  expect(causes).toEqual([expect.stringContaining('lost the connection to D-Bus')]);
});
