import { describe, expect, it } from 'vitest';
import { BoardInventory } from '../../../src/daemon/config/inventory';
import { Publisher } from '../../../src/daemon/publisher';
import { dbusInterface } from '../../../src/dbus/schema';
import { ObjectStore } from '../../../src/dbus/store';

const place = dbusInterface('a.Place', { Code: 's' });
const boardAt = (value, path = '/board') => ({
  path,
  interfaces: { 'a.Place': { Code: { signature: 's', value } } },
});

function setUp() {
  const publisher = new Publisher(new ObjectStore());
  const errors = [];
  const inventory = new BoardInventory({ publisher, log: { error: (line) => errors.push(line) } });
  return { publisher, inventory, errors, row: () => publisher.store.find('/board', place) };
}

describe('BoardInventory', () => {
  it('touches only what has changed', () => {
    const { inventory, row } = setUp();
    inventory.set([boardAt('A')]);
    const first = row();
    inventory.set([boardAt('A')]);
    expect(row()).toBe(first);
    inventory.set([boardAt('B')]);
    expect(row().get('Code')).toBe('B');
    inventory.set([]);
    expect(row()).toBeUndefined();
  });

  it('gives way to a record for as long as that lasts', () => {
    const { publisher, inventory, row } = setUp();
    const owner = {};
    inventory.set([boardAt('old')]);
    const claimed = publisher.claim(owner, '/board', place, { Code: 'record' }, false);
    inventory.set([boardAt('new')]);
    expect(row().get('Code')).toBe('record');
    publisher.release(owner, claimed);
    expect(row().get('Code')).toBe('new');
  });

  it('logs a board that D-Bus cannot hold, and publishes the rest', () => {
    const { inventory, errors, row } = setUp();
    inventory.set([boardAt('long', `/${'a'.repeat(2000)}`), boardAt('A')]);
    expect(errors).toEqual([expect.stringContaining('is not published')]);
    expect(row().get('Code')).toBe('A');
  });
});
