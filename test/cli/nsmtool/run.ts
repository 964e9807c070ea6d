// nsmtool, run in this process.
import { vi } from 'vitest';
import { nsmtool } from '../../../src/cli/nsmtool';
import { parseAndRun } from '../../../src/cli/program';

const output = vi.hoisted(() => ({ stdout: '', stderr: '' }));

vi.mock('node:fs', async (original) => {
  const fs = await original<typeof import('node:fs')>();
  const writeSync = (descriptor, bytes, ...rest) => {
    if (descriptor > 2) return fs.writeSync(descriptor, bytes, ...rest);
    output[descriptor === 1 ? 'stdout' : 'stderr'] += bytes;
    return bytes.length;
  };
  return { ...fs, writeSync };
});

/** One run at a time. */
export async function run(line: string | string[], transport?: string) {
  const words = typeof line === 'string' ? line.split(' ') : line;
  output.stdout = output.stderr = '';
  const argv = transport ? [...words, '--transport', transport] : words;
  const status = await parseAndRun('nsmtool', nsmtool, argv);
  const { stdout, stderr } = output;
  return { status, stdout, stderr, json: stdout.startsWith('{') ? JSON.parse(stdout) : undefined };
}
