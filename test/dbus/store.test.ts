import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { invalidArgument } from '../../src/dbus/errors';
import { dbusInterface, enumeration, enumerations } from '../../src/dbus/schema';
import { addon } from '../../src/system/addon';
import { typedValues } from './arbitraries';
import { serveEachTest, service, turn } from './served';

const sensor = dbusInterface('~Sensor.Value', {
  Value: ['d', NaN],
  Unit: enumeration('~Sensor.Value.Unit', 'Watts'),
});
const availability = dbusInterface('~State.Decorator.Availability', { Available: ['b', true] });
const device = dbusInterface(
  'com.example.Device',
  { Name: 's', Limit: 'u', Size: 'z', Mask: 'ay', Modes: enumerations('com.example.Mode') },
  { Reset: '->', Divide: 'uu->uu', Find: 's->o' },
);
const standard = (name) => ({ name: `org.freedesktop.DBus.Error.${name}` });
const it = serveEachTest();

describe('properties', () => {
  test('have their defaults, exact types and full enumeration names', async () => {
    it.store.add('/a', sensor);
    it.store.add('/a', device, { Modes: ['Fast', '~Other.Slow'], Size: 3, Name: undefined });
    expect((await it.client.managedObjects())['/a']).toEqual({
      [sensor.name]: {
        Value: { type: 'd', value: NaN },
        Unit: { type: 's', value: 'xyz.openbmc_project.Sensor.Value.Unit.Watts' },
      },
      [device.name]: {
        Name: { type: 's', value: '' },
        Limit: { type: 'u', value: 0 },
        Size: { type: process.arch.endsWith('64') ? 't' : 'u', value: 3 },
        Mask: { type: 'ay', value: [] },
        Modes: { type: 'as', value: ['com.example.Mode.Fast', 'xyz.openbmc_project.Other.Slow'] },
      },
    });
  });

  test('GetAll of no interface gives those of all', async () => {
    it.store.add('/a', sensor, { Value: 1 });
    it.store.add('/a', availability);
    expect(await it.client.getAll('/a')).toMatchObject({ Value: 1, Available: true });
    expect(await it.client.getAll('/a', availability.name)).toEqual({ Available: true });
  });

  test('a value that does not fit throws, names its place, and changes nothing', () => {
    const row = it.store.add('/a', device);
    expect(() => row.update({ Name: 'x', Limit: -1 })).toThrow(
      'com.example.Device.Limit of /a: -1 does not fit the D-Bus type u',
    );
    expect(row.get('Name')).toBe('');
    expect(() => it.store.add('/b', device, { Limit: NaN })).toThrow('NaN does not fit');
    expect(it.store.find('/b', device)).toBeUndefined();
  });

  test('the bus accepts any value that the store does', async () => {
    const row = it.store.add('/a', dbusInterface('a.b', { Any: 'v' }));
    const request = {
      destination: service,
      path: '/a',
      interface: 'org.freedesktop.DBus.Properties',
    };
    await fc.assert(
      fc.asyncProperty(typedValues, async (value) => {
        row.set('Any', value);
        const [all] = await it.peer.call({
          ...request,
          member: 'GetAll',
          signature: 's',
          body: [''],
        });
        expect(all.Any.value).toEqual(row.get('Any'));
      }),
    );
  });

  test('Set waits for the handler, which decides the value', async () => {
    const row = it.store.add('/a', device);
    row.onSet('Limit', async (limit) => {
      await turn();
      if (limit > 10) throw invalidArgument('too high');
      row.set('Limit', limit - 1);
    });
    const set = (...rest) => it.client.set('/a', device.name, ...rest);
    await set('Limit', 'u', 5);
    expect(row.get('Limit')).toBe(4);
    await expect(set('Limit', 'u', 11)).rejects.toMatchObject({
      name: 'xyz.openbmc_project.Common.Error.InvalidArgument',
      message: 'too high',
    });
    await expect(set('Limit', 'i', 5)).rejects.toMatchObject(standard('InvalidArgs'));
    await expect(set('Name', 's', 'x')).rejects.toMatchObject(standard('PropertyReadOnly'));
    await expect(set('constructor', 's', 'x')).rejects.toMatchObject(standard('UnknownProperty'));
    expect(row.get('Limit')).toBe(4);
  });
});

describe('objects', () => {
  test('a bad path, name or second copy is refused clearly', () => {
    const row = it.store.add('/a', sensor);
    expect(it.store.find('/a', sensor)).toBe(row);
    expect(() => it.store.add('/a', sensor)).toThrow(`/a already has ${sensor.name}`);
    for (const path of ['', 'a', '/a/', '//a', '/GPU 0', '/é', '/a\n']) {
      expect(() => it.store.add(path, sensor)).toThrow('is not a valid object path');
    }
    expect(() => dbusInterface('a.0b', {})).toThrow('not a valid D-Bus interface name');
    expect(() => dbusInterface('a.b', { 'A B': 's' })).toThrow('not a valid member');
  });

  test('the nearest manager announces and lists an object, and another if it asks to', async () => {
    it.store.addObjectManager('/', { alsoLists: ['/x/sensors'] });
    it.store.addObjectManager('/x/sensors');
    it.store.addObjectManager('/x/inventory');
    for (const path of ['/x/sensors/a', '/x/inventory/b/c', '/x/d']) it.store.add(path, sensor);
    const listed = async (path) => Object.keys(await it.client.managedValues(path));
    expect(await listed('/')).toEqual(['/x/sensors/a', '/x/d']);
    expect(await listed('/x/sensors')).toEqual(['/x/sensors/a']);
    expect(await listed('/x/inventory')).toEqual(['/x/inventory/b/c']);
    await expect(listed('/x')).rejects.toMatchObject(standard('UnknownInterface'));
    expect((await it.signals()).map(({ path }) => path)).toEqual([
      '/x/sensors',
      '/x/inventory',
      '/',
    ]);
  });

  test('one signal adds the interfaces of a turn, with Availability last', async () => {
    it.store.add('/a', availability);
    it.store.add('/a', sensor).set('Value', 2);
    it.store.add('/gone', sensor).remove();
    const [{ member, body }, ...others] = await it.signals();
    expect([member, others]).toEqual(['InterfacesAdded', []]);
    expect(Object.keys(body[1])).toEqual([sensor.name, availability.name]);
    expect(body[1][sensor.name].Value).toBe(2);
    it.store.add('/a', device);
    expect(Object.keys((await it.client.managedValues())['/a']).at(-1)).toBe(availability.name);
  });

  test('a removed object is announced, forgotten and silent', async () => {
    const row = it.store.add('/a/b', sensor);
    await it.signals();
    row.set('Value', 1);
    row.remove();
    row.remove();
    row.set('Value', 2);
    const interfaces = expect.arrayContaining([sensor.name, 'org.freedesktop.DBus.Properties']);
    expect(await it.signals()).toMatchObject([
      { member: 'InterfacesRemoved', body: ['/a/b', interfaces] },
    ]);
    await expect(it.client.introspect('/a')).rejects.toMatchObject(standard('UnknownObject'));
  });

  test('the cached listing and the signals both follow any run of changes', async () => {
    const schemas = ['a.A', 'a.B', 'a.C'].map((name) =>
      dbusInterface(name, { Text: 's', Count: 'y' }),
    );
    const step = fc.tuple(
      fc.constantFrom('/a', '/a/b'),
      fc.constantFrom(...schemas),
      fc.option(fc.stringMatching(/^[ab]{0,9}$/)),
    );
    const [model, heard] = [{}, {}];
    const flat = (tree) =>
      Object.entries(tree).flatMap(([path, all]) =>
        Object.entries(all).map(([name, values]) => [`${path} ${name}`, values]),
      );
    await fc.assert(
      fc.asyncProperty(fc.array(step, { maxLength: 4 }), async (steps) => {
        for (const [path, schema, Text] of steps) {
          const row = it.store.find(path, schema) ?? it.store.add(path, schema);
          if (Text === null) {
            row.remove();
            delete model[`${path} ${schema.name}`];
          } else row.update((model[`${path} ${schema.name}`] = { Text, Count: Text.length }));
        }
        expect(Object.fromEntries(flat(await it.client.managedValues()))).toEqual(model);
        for (const {
          member,
          path,
          body: [first, second],
        } of await it.signals()) {
          if (member === 'PropertiesChanged') Object.assign(heard[`${path} ${first}`], second);
          else if (member === 'InterfacesRemoved')
            for (const name of second) delete heard[`${first} ${name}`];
          else Object.assign(heard, Object.fromEntries(flat({ [first]: second })));
        }
        expect(heard).toEqual(model);
      }),
    );
  });

  test('introspection lets a client build a proxy', async () => {
    const row = it.store.add('/a/b', device);
    row.onCall('Divide', ([a, b]) => [a / b, a % b]);
    row.onSet('Limit', () => {});
    expect((await it.client.connection.getProxyObject(service, '/a')).nodes).toEqual(['/a/b']);
    const proxy = await it.client.connection.getProxyObject(service, '/a/b');
    expect(await proxy.getInterface(device.name).Divide(7, 2)).toEqual([3, 1]);
    const xml = await it.client.introspect('/a/b');
    expect(xml).toContain('<property name="Limit" type="u" access="readwrite"/>');
    expect(xml).toContain('<property name="Name" type="s" access="read"/>');
  });
});

describe('signals', () => {
  test('a quiet change sends none, and the way back from it does', async () => {
    const row = it.store.add('/a', device);
    await it.signals();
    for (let round = 0; round < 5; round++) {
      row.updateQuietly({ Limit: 1 });
      expect(await it.signals()).toEqual([]);
      row.set('Limit', 0);
      expect(await it.signals()).toHaveLength(1);
    }
  });

  test('only real changes go out, those of a row together', async () => {
    const [reading, row] = [it.store.add('/a', sensor), it.store.add('/a', device, { Mask: [1] })];
    await it.signals();
    reading.update({ Value: NaN, Unit: 'Watts' });
    row.update({ Mask: Uint8Array.of(1), Size: 0n, Limit: 1 });
    row.set('Limit', 0);
    expect(await it.signals()).toEqual([]);
    const mask = [2];
    row.update({ Limit: 1, Mask: mask });
    row.set('Limit', 2);
    mask[0] = 3;
    expect(await it.signals()).toMatchObject([
      { path: '/a', body: [device.name, { Limit: 2, Mask: [2] }, []] },
    ]);
  });

  test('a burst of changes takes one write, burst after burst', async () => {
    const rows = ['/a', '/bb', '/ccc'].map((path) => it.store.add(path, sensor));
    await it.signals();
    for (const Value of [1, 2, NaN, 4, 5]) {
      const send = vi.spyOn(addon(), 'send');
      for (const row of rows) row.set('Value', Value);
      await vi.waitFor(() => expect(send).toHaveBeenCalled(), { interval: 5 });
      expect(send).toHaveBeenCalledTimes(1);
      send.mockRestore();
      expect((await it.signals()).map(({ path, body }) => [path, body[1]])).toEqual(
        rows.map(({ path }) => [path, { Value }]),
      );
    }
  });
});

describe('methods', () => {
  test('every wrong call and every failing handler gets its error', async () => {
    const row = it.store.add('/a', device);
    row.onCall('Find', async ([path]) => path);
    row.onCall('Divide', () => {
      throw new Error('broken\0');
    });
    const call = (...rest) => it.client.call('/a', device.name, ...rest);
    expect(await call('Find', 's', ['/b'])).toEqual(['/b']);
    await expect(call('Find', 's', ['no path'])).rejects.toMatchObject(standard('Failed'));
    await expect(call('Divide', 'uu', [1, 2])).rejects.toMatchObject({ message: 'broken' });
    await expect(call('Find', 'u', [1])).rejects.toMatchObject(standard('InvalidArgs'));
    await expect(call('Reset')).rejects.toMatchObject(standard('UnknownMethod'));
    await expect(call('toString')).rejects.toMatchObject(standard('UnknownMethod'));
    await expect(it.client.call('/a', 'a.b', 'Find')).rejects.toMatchObject(
      standard('UnknownInterface'),
    );
    await expect(it.client.getAll('/b')).rejects.toMatchObject(standard('UnknownObject'));
    expect(it.bus.unanswered).toBe(0);
  });

  test('1,000 calls at once each get their own reply', async () => {
    it.store.add('/a', device).onCall('Find', ([name]) => turn().then(() => `/${name}`));
    const names = Array.from({ length: 1000 }, (_, index) => `n${index}`);
    const request = {
      destination: service,
      path: '/a',
      interface: device.name,
      member: 'Find',
      signature: 's',
    };
    const replies = await Promise.all(
      names.map((name) => it.peer.call({ ...request, body: [name] })),
    );
    expect(replies).toEqual(names.map((name) => [`/${name}`]));
  });
});
