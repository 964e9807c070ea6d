import { describe, expect, it } from 'vitest';
import { readConfigDirectory } from '../../../src/daemon/config/files';
import {
  associationsInterface,
  foldRecords,
  inOrder,
  withParentChassis,
} from '../../../src/daemon/config/fold';
import { parentOf } from '../../../src/dbus/values';
import { hasReference, referenceJson, referencePath } from '../../support/reference';

const mapValues = (object, convert) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, convert(value)]));

describe.skipIf(!hasReference)('the GB200 files', () => {
  const fromFiles = () => readConfigDirectory(referencePath('gb200/config'));
  const published = () => Object.entries(referenceJson('gb200/entity-manager-objects.json'));

  it('give the records that Entity Manager published', () => {
    const plain = (interfaces) => mapValues(interfaces, (all) => mapValues(all, (p) => p.value));
    const objects = Object.fromEntries(published());
    const associationsOf = (path) => objects[path]?.[associationsInterface]?.Associations.value;
    const expected = published().flatMap(([path, interfaces]) =>
      foldRecords(path, expect.any(String), Object.entries(plain(interfaces))).map((record) =>
        withParentChassis(record, associationsOf(parentOf(path))),
      ),
    );
    expect(expected.length).toBeGreaterThan(150);
    expect(fromFiles()).toMatchObject({ problems: [] });
    expect(fromFiles().records).toEqual(inOrder(expected));
  });

  it('give the boards that Entity Manager published', () => {
    const expected = published()
      .filter(([path]) => path.split('/').length === 7)
      .map(([path, interfaces]) => {
        const own = Object.entries(interfaces).filter(([name]) => !/\.Configuration\./.test(name));
        const typed = ({ type, value }) => ({
          signature: type,
          value: type === 't' ? BigInt(value) : value,
        });
        return [path, mapValues(Object.fromEntries(own), (all) => mapValues(all, typed))];
      });
    const boards = fromFiles().boards.map(({ path, interfaces }) => [path, interfaces]);
    expect(Object.fromEntries(boards)).toEqual(Object.fromEntries(expected));
  });
});
