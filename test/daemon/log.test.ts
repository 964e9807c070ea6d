import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { afterAll, expect, it } from 'vitest';
import { logged } from '../../src/daemon/controls/outcome';
import { FakeClock } from '../support/clock';
import { runTool } from '../support/tools';

const folder = mkdtempSync(join(tmpdir(), 'nsmd-log-'));
afterAll(() => rmSync(folder, { recursive: true }));

// Logs its first argument as often as the second says, then lives until its stdin ends.
const contents = `
  const log = require('./src/daemon/log').createLog('info');
  for (let n = 0; n < process.argv[3]; n++) log.warn(process.argv[2]);
  console.log('done');
  process.stdin.resume();`;
const program = join(folder, 'logger.js');
const resolveDir = resolve(__dirname, '../..');
const define = { __dirname: JSON.stringify(join(resolveDir, 'dist')) };
buildSync({
  stdin: { contents, resolveDir },
  bundle: true,
  platform: 'node',
  outfile: program,
  define,
});
const shell = (line) =>
  runTool({ ...process.env, FILE: join(folder, 'log') }, '/bin/sh', '-c', line);

it('gives the journal priorities, and keeps text as text', async () => {
  const text = String.raw`"$(printf 'a\n<0>b\033[2J')"`;
  await shell(
    `: >$FILE; JOURNAL_STREAM=$(stat -c %d:%i $FILE) node ${program} ${text} 1 2>$FILE </dev/null`,
  );
  expect(readFileSync(join(folder, 'log'), 'utf8')).toBe('<4>a\\u{a}<0>b\\u{1b}[2J\n');
});

it('writes JSON when JOURNAL_STREAM is only inherited', async () => {
  const { stderr } = await shell(`JOURNAL_STREAM=1:1 node ${program} hello 1 </dev/null`);
  expect(JSON.parse(stderr)).toMatchObject({ level: 40, msg: 'hello' });
});

it('outlives a pipe that is closed', async () => {
  const { stderr } = await shell(`exec 3>&2; node ${program} x 20000 2>&1 >&3 </dev/null | true`);
  expect(stderr).toBe('done');
});

it('does not wait for a reader, and says what it dropped', async ({ onTestFinished }) => {
  const child = spawn(process.execPath, [program, 'x'.repeat(1000), '5000']);
  onTestFinished(() => void child.kill());
  await new Promise((done) => child.stdout.once('data', done));
  let text = '';
  child.stderr.on('data', (chunk) => (text += chunk));
  await expect.poll(() => text.slice(-200)).toContain('log lines were dropped');
  const lines = text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).msg);
  expect(parseInt(lines.pop()) + lines.length).toBe(5000);
});

it('logs a write that fails 1,000 times once, and once more when it works', async () => {
  const lines = [];
  const note = (line) => lines.push(line);
  const scope = {
    holdings: {},
    daemon: { clock: new FakeClock(), log: { warn: note, info: note } },
  };
  const fail = () => Promise.reject(new Error('code 0x01'));
  for (let n = 0; n < 1000; n++) await logged(scope, 'setting X', fail).catch(() => {});
  await logged(scope, 'setting X', async () => {});
  expect(lines).toEqual([
    'D-Bus: setting X failed: code 0x01',
    'D-Bus: recovered from: setting X failed: code 0x01',
  ]);
});
