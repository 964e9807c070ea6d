// The programs as they are built.
import { execFile, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { crc32, crc8 } from '../../src/pldm/checksums';
import { allCommands } from '../../src/pldm/table';
import { startProgram } from '../support/daemon';

const root = resolve(__dirname, '../..');

test('the simulator answers pldmtool at its default EID, and at each device', async () => {
  const link = ['--transport', `demux:nsmd-test-${randomUUID()}`];
  const mock = startProgram('nsmMockupResponder', ['--no-dbus', ...link], process.env);
  onTestFinished(() => mock.stop());
  await expect.poll(() => mock.lines.join()).toContain('ready');
  const getTid = async (...flags) => {
    const words = ['base', 'GetTID', '--timeout', '20000', ...link, ...flags];
    return (await promisify(execFile)(`${root}/bin/pldmtool`, words)).stdout;
  };
  expect(await getTid()).toBe('{\n    "Response": 8\n}\n');
  expect(await getTid('-m', '30')).toContain('30');
});

const marks = [...allCommands.map(({ name }) => name), 'PldmError', 'is not BCD', 'the CRC is'];

function marksIn(paths) {
  const code = paths.map((path) => readFileSync(path, 'utf8')).join();
  expect(code).toContain('no reply from');
  return marks.filter((mark) => code.includes(mark));
}

test("the daemon's bundle holds no PLDM code", () => {
  const bundleOf = (program) =>
    readdirSync(`${root}/dist`)
      .filter((file) => file.startsWith(`${program}.`) && file.endsWith('.js'))
      .map((file) => `${root}/dist/${file}`);
  expect(marksIn(bundleOf('pldmtool'))).toEqual(marks);
  expect(marksIn(bundleOf('nsmd'))).toEqual([]);
});

test('nsmtool loads PLDM code only for `nsmtool pldm`', () => {
  const spy = `const fs = require('fs'), read = fs.readFileSync;
    fs.readFileSync = (path, ...rest) => (fs.writeSync(1, path + '\\n'), read(path, ...rest));
    process.argv.splice(1, 0, 'nsmtool');
    process.execArgv = [];
    require('./bin/nsmtool');`;
  const piecesOf = (line) => {
    const words = ['-e', spy, ...line.split(' '), '--transport', `demux:${randomUUID()}`];
    const { stdout } = spawnSync(process.execPath, words, { cwd: root, encoding: 'utf8' });
    return stdout.split('\n').filter((path) => path.endsWith('.js'));
  };
  expect(marksIn(piecesOf('pldm base GetTID'))).toContain('GetTID');
  expect(marksIn(piecesOf('discovery Ping'))).toEqual([]);
});

test('the CRCs have their standard check values', () => {
  const digits = Buffer.from('123456789');
  expect([crc32(digits), crc8(digits)]).toEqual([0xcbf43926, 0xf4]);
});
