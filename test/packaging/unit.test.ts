import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { version } from '../../package.json';
import { busName } from '../../src/daemon/daemon';
import { canRun } from '../support/tools';

const root = resolve(__dirname, '../..');
const unit = `${root}/systemd/nsmd.service`;
const analyze = (...args) => spawnSync('systemd-analyze', [...args, unit], { encoding: 'utf8' });

describe.skipIf(!canRun('systemd-analyze', '--version'))('systemd-analyze', () => {
  it('finds no fault in the unit', () => {
    expect(analyze('verify')).toMatchObject({ status: 0, stdout: '', stderr: '' });
  });

  it('rates its exposure under 3', () => {
    const { stdout } = analyze('security', '--offline=true');
    expect(Number(/Overall exposure level.*: ([\d.]+)/.exec(stdout)?.[1])).toBeLessThan(3);
  });
});

it('the unit names the bus name of the daemon', () => {
  expect(readFileSync(unit, 'utf8')).toContain(`\nBusName=${busName}\n`);
});

it('the recipe has the version of the package, and so finds its tarball', () => {
  const recipe = `${root}/yocto/recipes-phosphor/node-nsmd/node-nsmd_${version}.bb`;
  expect(readFileSync(recipe, 'utf8')).toContain('file://${BP}.tar.gz');
});
