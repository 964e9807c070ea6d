import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readConfigDirectory } from '../../../src/daemon/config/files';
import { assemble } from '../../../src/daemon/config/assemble';
import { board, configDirectory } from '../../support/config';

const system = '/xyz/openbmc_project/inventory/system';
const read = (files) => readConfigDirectory(configDirectory(files));
const temp = (Name, more = {}) => ({ Name, Type: 'NSM_Temp', ...more });
const names = ({ records }) => records.map(({ values }) => values.Name);

describe('records', () => {
  it('come from one board or a list, and only for this daemon', () => {
    const config = read({
      'one.json': board('Tray 1', [temp('Inlet 0'), { Name: 'Fan', Type: 'AspeedFan' }]),
      'list.json': [board('A', [temp('Off', { Status: 'disabled' }), temp('On')])],
      'notes.txt': 'not JSON',
      '.#one.json': 'an editor’s lock',
    });
    expect(config.problems).toEqual([]);
    expect(config.records.map(({ path }) => path)).toEqual([
      `${system}/board/A/On`,
      `${system}/board/Tray_1/Inlet_0`,
    ]);
  });

  it('have numbers for digits, and their sub-records in place', () => {
    const Limits = Array.from({ length: 12 }, (_, Value) => ({ Value }));
    const keys = { Id: '7', Mask: '0xffffffffffffffff', Ports: ['1', 2], Peak: { Id: 1 }, Limits };
    expect(read({ 'a.json': board('A', [temp('T', keys)]) }).records[0].values).toEqual(
      temp('T', { ...keys, Id: 7, Mask: 2n ** 64n - 1n, Ports: [1, 2] }),
    );
  });

  it.each([
    [{ Type: 'NSM_Temp' }, 'Exposes[0]: Name is missing'],
    [{ Name: 'T' }, "Exposes[0] 'T': Type is missing"],
    [7, 'Exposes[0]: a record must be an object'],
    [temp('T', { Ports: [1, 'x'] }), 'Ports is left out'],
    [temp('T', { Peak: { Id: null } }), 'Peak: Id is left out'],
    [temp('T', { Peak: { Inner: {} } }), 'Peak: Inner is left out'],
    [temp('T', { 'Sensor\nId': 1 }), "'Sensor\\u{a}Id' is left out"],
    [temp('Good'), 'a.json has the same board, name and type'],
  ])('say what is wrong with %j', (entry, problem) => {
    const config = read({ 'a.json': board('A', [entry, temp('Good')]) });
    expect(config.problems).toEqual([expect.stringContaining(problem)]);
    expect(config.problems[0]).toContain("a.json: board 'A': ");
    expect(names(config)).toContain('Good');
  });
});

describe('templates', () => {
  const device = (N, KIND = 'gpu') => board(`Dev${N}`, [], { 'a.Device': { N, KIND } });
  const devices = [device(0), device(3), device(5, 'switch')];
  const expand = (Probe, keys) =>
    read({ 'a.json': board('B$N', [temp('T$N', keys)], { Probe }), 'z.json': devices });

  it('make one board for each board that the probe finds', () => {
    expect(names(expand("a.Device({'KIND': '^gp'})"))).toEqual(['T0', 'T3']);
    expect(names(expand("a.Device({'N': 5})"))).toEqual(['T5']);
    expect(names(expand(['a.Device({})', 'MATCH_ONE']))).toEqual(['T5']);
  });

  it('are filled from each record that the probe finds', () => {
    const retimers = [1, 2, 3].map((N) => ({ Name: `R${N}`, Type: 'Retimer', N, Fitted: N > 1 }));
    const Probe = "xyz.openbmc_project.Configuration.Retimer({'Fitted': true})";
    const files = { 'a.json': [board('B$N', [temp('T$N')], { Probe }), board('Tray', retimers)] };
    expect(names(read(files))).toEqual(['T2', 'T3']);
  });

  it('stay unfilled where the probe finds nothing', () => {
    expect(names(expand("a.Fru({'BUS': 1})"))).toEqual(['T$N']);
  });

  it.each([
    ['$n', 3],
    ['$KIND-$N', 'gpu-3'],
    ['$index', 1],
    ['$N + 1 * 2', 8],
    ['Module $N / 2 GPU $N % 2', 'Module 1 GPU 1'],
    ['/GPU_$N/Ports', '/GPU_3/Ports'],
    ['$OTHER', '$OTHER'],
  ])('fill %s', (Key, value) => {
    expect(expand("a.Device({'N': 3})", { Key }).records[0].values.Key).toBe(value);
  });

  it.each([
    ["a.Device({'N': 3})", '$N / 0', 'divides by zero'],
    ["a.Device({'N': 3})", '$KIND + 1', 'a template that is not a number'],
    ["a.Device({'N': 3})", '$KIND'.repeat(200), 'more than 512 characters'],
    ["a.Device({'KIND': '('})", '', 'Probe has a malformed condition'],
  ])('report fault %#', (probe, Key, problem) => {
    expect(expand(probe, { Key }).problems).toEqual([expect.stringContaining(problem)]);
  });

  it('follow a chain of probes, and survive a ring', () => {
    const config = read({
      'a.json': [
        board('C$M', [temp('T$M')], { Probe: 'a.Middle({})' }),
        board('M$N', [], { Probe: "a.Device({'N': 3})", 'a.Middle': { M: '$N * 2' } }),
        board('Ring', [temp('Once')], { Probe: 'a.Ring({})', 'a.Ring': {} }),
        ...devices,
      ],
    });
    expect(names(config)).toEqual(['T6', 'Once']);
  });

  it('cannot multiply without end', () => {
    const many = Array.from({ length: 100 }, (_, n) => device(n));
    const large = board('B$N', [temp('T', { Ids: Array(9000).fill(1) })], {
      Probe: 'a.Device({})',
    });
    const config = read({ 'a.json': [large, ...many, board('Z', [temp('Good')])] });
    expect(config.problems).toEqual([expect.stringContaining('500000 values')]);
    expect(names(config)).toEqual(['Good']);
  });
});

describe('boards', () => {
  it('have the types that Entity Manager gives, and no invalid name', () => {
    const asset = 'xyz.openbmc_project.Inventory.Decorator.Asset';
    const { boards, problems } = read({
      'a.json': board('A', [], { 'a.B': { I: -1, D: 0.5 }, [asset]: { Year: 2 }, 'a b': {} }),
    });
    expect(boards[0].interfaces['a.B']).toEqual({
      I: { signature: 'x', value: -1n },
      D: { signature: 'd', value: 0.5 },
    });
    expect(boards[0].interfaces[asset]).toEqual({ Year: { signature: 'd', value: 2 } });
    expect(problems).toEqual([expect.stringContaining("'a b' is left out")]);
  });

  it('have valid paths whatever a file holds', () => {
    const keys = ['Name', 'Type', 'Probe', 'Exposes', 'Custom_Name', 'Parent_Chassis', 'a.B'];
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom('NSM_Temp', 'a.B({})', '$Name + 1', '', '/', 7n, Infinity, true, null),
        fc.array(tie('value'), { maxLength: 3 }),
        fc.dictionary(fc.constantFrom(...keys), tie('value')),
      ),
    }));
    const declaration = fc
      .tuple(fc.dictionary(fc.constantFrom(...keys), value), fc.string({ minLength: 1 }))
      .map(([rest, Name]) => ({ file: 'a.json', board: { ...rest, Name } }));
    fc.assert(
      fc.property(fc.array(declaration, { maxLength: 4 }), (declarations) => {
        const { records, boards } = assemble(declarations, () => {});
        for (const { path } of [...records, ...boards]) expect(path).toMatch(/^(\/\w+)+$/);
      }),
      { numRuns: 200 },
    );
  });
});

describe('a bad file', () => {
  const good = { 'good.json': board('A', [temp('Good')]) };

  it.each([
    ['malformed', '{\n "Name" "A"}', 'bad.json:2:9: colon expected'],
    ['deeply nested', '['.repeat(1e5), 'bad.json:1:33: nested deeper'],
    ['huge', ' '.repeat(5 << 20), 'bad.json: larger than 4 MiB'],
    ['not a board', '[1]', 'bad.json: board 1: must be an object'],
    ['nameless', '{}', 'bad.json: board 1: Name is missing'],
  ])('that is %s is named, and the others load', (_, content, problem) => {
    const config = read({ ...good, 'bad.json': content });
    expect(config.problems).toEqual([expect.stringContaining(problem)]);
    expect(names(config)).toEqual(['Good']);
  });

  it('that is a pipe does not block', () => {
    const directory = configDirectory(good);
    execFileSync('mkfifo', [join(directory, 'pipe.json')]);
    expect(readConfigDirectory(directory).problems).toEqual([
      `${directory}/pipe.json: not a regular file`,
    ]);
  });

  it('cannot flood the log', () => {
    expect(read({ 'a.json': board('A', Array(5000).fill(1)) }).problems).toHaveLength(101);
  });
});
