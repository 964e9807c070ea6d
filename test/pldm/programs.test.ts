// The programs as they are built.
import { execFile } from 'node:child_process';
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

test("the daemon's bundle holds no PLDM code", () => {
  const marks = [...allCommands.map(({ name }) => name), 'PldmError', 'is not BCD', 'the CRC is'];
  const marksIn = (program) => {
    const files = readdirSync(`${root}/dist`).filter(
      (file) => file.startsWith(`${program}.`) && file.endsWith('.js'),
    );
    const code = files.map((file) => readFileSync(`${root}/dist/${file}`, 'utf8')).join();
    expect(code).toContain('no reply from');
    return marks.filter((mark) => code.includes(mark));
  };
  expect(marksIn('pldmtool')).toEqual(marks);
  expect(marksIn('nsmd')).toEqual([]);
});

test('the CRCs have their standard check values', () => {
  const digits = Buffer.from('123456789');
  expect([crc32(digits), crc8(digits)]).toEqual([0xcbf43926, 0xf4]);
});
