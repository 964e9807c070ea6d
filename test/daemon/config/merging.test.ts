import { expect, it } from 'vitest';
import { board, configDirectory, writeConfig } from '../../support/config';
import { daemonForTest } from '../../support/daemon';
import { objectsOf, system } from '../../support/objects';

const tray = `${system}/chassis/Tray`;
const asset = '~Inventory.Decorator.Asset';

const record = {
  Type: 'NSM_Chassis',
  Name: 'Tray',
  UUID: 'STATIC:0:0',
  ChassisType: { ChassisType: 'Module' },
  Asset: { Manufacturer: 'Record' },
  Associations: [{ Forward: 'of', Backward: 'record', AbsolutePath: '/a' }],
};

const files = (records, declared) => ({
  'records.json': board('Records', records),
  'tray.json': board('Tray', [], {
    Type: 'Chassis',
    Parent_Chassis: '/b',
    'xyz.openbmc_project.Inventory.Decorator.Asset': declared,
    'xyz.openbmc_project.Inventory.Decorator.Replaceable': { FieldReplaceable: true },
  }),
});

it("merges a board's interfaces with a record's, and follows both", async () => {
  const declared = { Manufacturer: 'Board', Model: 'Board', SKU: 'A', SubModel: 7, Colour: 'red' };
  const config = configDirectory(files([record], declared));
  const daemon = await daemonForTest({ config });
  const { shows, read } = objectsOf(daemon);
  const live = { Manufacturer: 'Record', Model: 'Simulated GPU', SubModel: '' };
  await shows(tray, { ...live, SKU: 'A', Colour: 'red' }, asset);
  await shows(tray, { Type: 'Module', Name: 'Tray' }, '~Inventory.Item.Chassis');
  await shows(tray, { FieldReplaceable: true, HotPluggable: false });
  expect((await read(tray)).Associations.sort()).toEqual([
    ['of', 'record', '/a'],
    ['parent_chassis', 'all_chassis', '/b'],
  ]);

  const added = await daemon.client.recordSignals('InterfacesAdded');
  writeConfig(config, files([record], { Model: 'Other', SKU: 'B', Size: 2 }));
  await shows(tray, { ...live, SKU: 'B', Size: 2 }, asset);
  const listed = (await daemon.client.managedValues('/xyz/openbmc_project/inventory'))[tray];
  const name = 'xyz.openbmc_project.Inventory.Decorator.Asset';
  expect(listed[name]).toEqual(await read(tray, asset));
  expect(listed[name]).not.toHaveProperty('Colour');
  expect(added.map(({ body }) => body)).toEqual([[tray, { [name]: listed[name] }]]);

  writeConfig(config, files([], { Model: 'Other' }));
  await expect.poll(() => read(tray, asset)).toEqual({ Model: 'Other' });
  expect(daemon.messages(/skipped|not published/)).toEqual([]);
});
