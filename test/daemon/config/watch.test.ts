import { mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { watchConfigDirectory } from '../../../src/daemon/config/files';
import { FakeClock } from '../../support/clock';
import { board, configDirectory, writeConfig } from '../../support/config';

const exposing = (Name) => board('A', [{ Name, Type: 'NSM_Temp' }]);

function watching(directory) {
  const clock = new FakeClock();
  const seen = [];
  onTestFinished(watchConfigDirectory(directory, (config) => seen.push(config), clock));
  const latest = async () => (await clock.advance(2000), seen.at(-1));
  const names = async () => (await latest()).records.map(({ values }) => values.Name);
  const problems = async () => (await latest()).problems.join();
  return { seen, clock, names, problems };
}

describe('watchConfigDirectory', () => {
  it('reports at once, and then rests', () => {
    const { seen, clock } = watching(configDirectory({ 'a.json': exposing('First') }));
    expect(seen).toHaveLength(1);
    expect(clock.earliest()).toBe(Infinity);
  });

  it('refuses a directory that is missing', () => {
    const missing = join(configDirectory(), 'absent');
    expect(() => watchConfigDirectory(missing, () => {})).toThrow(
      `cannot read the directory ${missing}: no such file or directory`,
    );
  });

  it('follows a file that is added, edited, replaced and removed', async () => {
    const directory = configDirectory();
    const { names } = watching(directory);
    writeConfig(directory, { 'a.json': exposing('Added') });
    await expect.poll(names).toEqual(['Added']);
    writeConfig(directory, { 'a.json': exposing('Edited') });
    await expect.poll(names).toEqual(['Edited']);
    writeConfig(directory, { 'a.tmp': exposing('Replaced') });
    renameSync(join(directory, 'a.tmp'), join(directory, 'a.json'));
    await expect.poll(names).toEqual(['Replaced']);
    rmSync(join(directory, 'a.json'));
    await expect.poll(names).toEqual([]);
  });

  it('keeps the last good records of a file that turns bad', async () => {
    const directory = configDirectory({ 'a.json': exposing('Good') });
    const { names, problems } = watching(directory);
    writeConfig(directory, { 'a.json': '{"Name": ' });
    await expect.poll(problems).toMatch(/a\.json:1:10: .*last good version/);
    expect(await names()).toEqual(['Good']);
    writeConfig(directory, { 'a.json': exposing('Mended') });
    await expect.poll(names).toEqual(['Mended']);
    expect(await problems()).toBe('');
  });

  it('follows the target of a link', async () => {
    const [directory, elsewhere] = [
      configDirectory(),
      configDirectory({ target: exposing('Old') }),
    ];
    symlinkSync(join(elsewhere, 'target'), join(directory, 'a.json'));
    const { names } = watching(directory);
    writeConfig(elsewhere, { target: exposing('New') });
    await expect.poll(names).toEqual(['New']);
  });

  it('keeps the records while the directory is away, and follows its successor', async () => {
    const directory = configDirectory({ 'a.json': exposing('Old') });
    const { names, problems } = watching(directory);
    rmSync(directory, { recursive: true });
    await expect.poll(problems).toContain('no such file');
    expect(await names()).toEqual(['Old']);
    mkdirSync(directory);
    writeConfig(directory, { 'b.json': exposing('New') });
    await expect.poll(names).toEqual(['New']);
  });
});
