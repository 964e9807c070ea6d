import { resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { jsonSchema } from '../../src/cli/nsmtool/schema/json-schema';
import { differences, tree } from '../../src/cli/nsmtool/schema/outline';
import { recordTypes } from '../../src/cli/nsmtool/schema/types';
import { validate } from '../../src/cli/nsmtool/schema/validate';
import { readConfigDirectory } from '../../src/daemon/config/files';
import { byte, flag, listOf, oneOf, optional, record, text } from '../../src/daemon/config/keys';
import { boardFeature } from '../../src/daemon/feature';
import { features } from '../../src/features';
import { board, configDirectory } from '../support/config';
import { startProgram } from '../support/daemon';
import { hasReference, referencePath } from '../support/reference';

const example = resolve(__dirname, '../../examples/board');
const declared = (keys, part?) => boardFeature({ types: ['NSM_Fan'], keys, part, build() {} });
const schemaOf = (...all) => jsonSchema(recordTypes(all));

const temp = (more = {}) => ({
  Name: 'Inlet',
  Type: 'NSM_Temp',
  UUID: 'STATIC:0:0',
  SensorId: 0,
  Associations: [{ Forward: 'chassis', Backward: 'all_sensors', AbsolutePath: '/chassis' }],
  ...more,
});
const check = (files) => validate(readConfigDirectory(configDirectory(files)), features);
const checkRecords = (...records) => check({ 'a.json': board('A', records) });

async function nsmtoolSchema(...args) {
  const { exited, output, lines } = startProgram('nsmtool', ['schema', ...args], process.env);
  return { status: await exited, output: output.join('\n'), errors: lines.join('\n') };
}

describe('the schema', () => {
  const fan = declared({ Id: byte, Quiet: optional(flag, false) });
  const curve = declared({ Unit: text, Curve: listOf(record({ At: oneOf(['a', 'b']) })) }, 'Curve');

  it('joins the keys of all features of a type', () => {
    expect(tree(schemaOf(fan, curve)).split('\n')).toEqual([
      'NSM_Fan',
      '├─ Name   text (required)',
      '├─ Id     whole number, 0 to 255 (required)',
      '├─ Quiet  true or false (default false)',
      '├─ Unit   text (optional)',
      '└─ Curve  list, each: record (optional)',
      '   └─ At  one of a, b (required)',
    ]);
  });

  it('shows what was added, removed and changed', () => {
    const after = declared({ Id: optional(byte), Curve: optional(listOf(record({ At: byte }))) });
    expect(differences(schemaOf(fan, curve), schemaOf(after, declared({ New: text })))).toEqual([
      '~ NSM_Fan.Curve.At: one of a, b (required) -> whole number, 0 to 255 (required)',
      '~ NSM_Fan.Id: whole number, 0 to 255 (required) -> whole number, 0 to 255 (optional)',
      '+ NSM_Fan.New: text (required)',
      '- NSM_Fan.Quiet',
      '- NSM_Fan.Unit',
    ]);
  });
});

describe('validate', () => {
  it('passes the example', () => {
    expect(validate(readConfigDirectory(example), features).errors).toEqual([]);
  });

  it.skipIf(!hasReference)('passes the GB200', () => {
    const config = readConfigDirectory(referencePath('gb200/config'));
    expect(validate(config, features).errors).toEqual([]);
  });

  it('names the file, the record and every key at fault', () => {
    expect(checkRecords(temp({ SensorId: 999, Priority: 'yes' })).errors).toEqual([
      expect.stringMatching(/a\.json: board 'A': NSM_Temp 'Inlet': SensorId must be .* not 999$/),
      expect.stringContaining('Priority must be true or false'),
    ]);
  });

  it.each([
    [{ Priorty: true }, 'Priorty is unknown; did you mean Priority?'],
    [{ Associations: [] }, 'Associations is missing or empty'],
    [{ aggregated: true }, 'did you mean Aggregated?'],
    [{ Type: 'NSM_Tmep' }, 'the type is unknown; did you mean NSM_Temp?'],
    [{ Type: 'nsm_Temp' }, 'Type must start with NSM_'],
    [
      { ThermalParameters: [{ Name: 'UpperFatal', Value: 1, Dinamic: true }] },
      'ThermalParameters[0].Dinamic is unknown; did you mean Dynamic?',
    ],
  ])('suggests the nearest name for %j', (slip, message) => {
    expect(checkRecords(temp(slip)).errors).toEqual([expect.stringContaining(message)]);
  });

  it('only warns, once, of what is like no known name', () => {
    expect(checkRecords(temp({ Colour: 1 }), temp({ Name: 'Outlet', Colour: 2 }))).toEqual({
      errors: [],
      warnings: [expect.stringContaining("'Inlet': Colour is ignored (2 times in all)")],
    });
  });

  it('finds two records that publish one object, and names both', () => {
    const { errors } = check({
      'a.json': board('A', [temp({ Name: 'Inlet 0' })]),
      'b.json': board('B', [temp({ Name: 'Inlet_0' })]),
    });
    expect(errors).toEqual([
      expect.stringMatching(/b\.json: .*\/sensors\/temperature\/Inlet_0, as .*board\/A\/Inlet_0/),
    ]);
  });
});

describe('nsmtool schema', () => {
  it('validates directories and files together', async () => {
    expect(await nsmtoolSchema('validate', example)).toMatchObject({ status: 0 });
    const { status, output } = await nsmtoolSchema('validate', example, '/absent.json');
    expect(status).toBe(1);
    expect(output).toContain('error: /absent.json: no such file or directory');
  });

  it('shows one type', async () => {
    const { output } = await nsmtoolSchema('show', 'nsm_temp');
    expect(output.match(/^NSM_\w+/gm)).toEqual(['NSM_Temp']);
    expect(output).toMatch(/SensorId +whole number/);
  });

  it('compares its own output', async () => {
    const schema = JSON.parse((await nsmtoolSchema('json')).output);
    const older = structuredClone(schema);
    delete older.$defs.NSM_Temp;
    const folder = configDirectory({ same: schema, older, other: '[]' });
    const diff = (name) => nsmtoolSchema('diff', `${folder}/${name}`);
    expect(await Promise.all(['same', 'older', 'other'].map(diff))).toMatchObject([
      { status: 0, output: '' },
      { status: 1, output: '+ NSM_Temp: type' },
      { status: 2, errors: expect.stringContaining('it has no $defs') },
    ]);
  });
});
