import { readdirSync, readlinkSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, it } from 'vitest';
import { bin, version } from '../../package.json';
import { binFolder, daemonForTest, startProgram } from '../support/daemon';
import { runTool } from '../support/tools';

it.each(readdirSync(binFolder))('%s has --help and --version', async (name) => {
  const [help, told] = await Promise.all(
    ['--help', '--version'].map((flag) => runTool(process.env, name, flag)),
  );
  const usage = expect.stringMatching(`^Usage: ${name} `);
  expect(help).toEqual({ status: 0, stdout: usage, stderr: '' });
  expect(told).toEqual({ status: 0, stdout: version, stderr: '' });
});

// For a git URL, npm reads this list before the build has made bin/.
it('package.json lists each program of the build', () => {
  const built = readdirSync(binFolder).map((name) => [name, `bin/${name}`]);
  expect(bin).toEqual(Object.fromEntries(built));
});

it('ends quietly when nobody reads its help', async () => {
  const { child, exited, lines } = startProgram('mctp-client', ['--help'], process.env);
  child.stdout.destroy();
  expect([await exited, lines]).toEqual([0, []]);
});

it('leaves no shell behind as the parent of the daemon', async () => {
  const { pid } = await daemonForTest();
  expect(basename(readlinkSync(`/proc/${pid}/exe`))).toMatch(/^node/);
});
