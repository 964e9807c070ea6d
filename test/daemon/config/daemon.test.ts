import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { configDirectory, writeConfig } from '../../support/config';
import { daemonForTest, modelledBoard } from '../../support/daemon';

const folder = resolve(__dirname, '../../../examples/board');
const example = (save = (text) => text) =>
  Object.fromEntries(
    readdirSync(folder).map((name) => [name, save(readFileSync(join(folder, name), 'utf8'))]),
  );
const sensors = '/xyz/openbmc_project/sensors';
const gpu = '/xyz/openbmc_project/inventory/system/accelerator/GPU_3';
const sensorCount = 33;

async function start(files) {
  const config = configDirectory(files);
  const daemon = await daemonForTest({ config, devices: modelledBoard() });
  const liveSensors = async () =>
    Object.values(await daemon.client.managedValues(sensors)).filter((object) =>
      Number.isFinite(object['xyz.openbmc_project.Sensor.Value']?.Value),
    ).length;
  return { config, daemon, liveSensors };
}

describe('nsmd --config', () => {
  it('names each bad file and its cause, and loads the others', async () => {
    const { daemon, liveSensors } = await start({
      ...example(),
      'broken.json': '{\n  "Name": "A"\n  "Exposes": []\n}',
      'deep.json': '{"a":'.repeat(200_000),
      'huge.json': `[${'0,'.repeat(3 << 20)}0]`,
      'latin.json': Buffer.from('{"Name": "Kühler"}', 'latin1'),
    });
    await expect.poll(liveSensors).toBe(sensorCount);
    expect(daemon.messages(/\.json/)).toEqual([
      expect.stringContaining('broken.json:3:3: comma expected'),
      expect.stringMatching(/deep\.json:1:\d+: nested deeper than 32 levels/),
      expect.stringContaining('huge.json: larger than 4 MiB'),
      expect.stringContaining('latin.json:1:10: text that is not UTF-8'),
    ]);
  });

  it('gives the same tree however the example is saved', async () => {
    const quoted = (text) => text.replace(/(?<=": )\d+(?=,?\n)/g, '"$&"');
    const windows = (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`;
    const savers = [
      undefined,
      (text) => `/* saved again */ ${quoted(text)}`,
      (text) => Buffer.from(windows(text), 'utf16le'),
    ];
    const trees = savers.map(async (save) => {
      const { daemon, liveSensors } = await start(example(save));
      await expect.poll(liveSensors).toBe(sensorCount);
      expect(daemon.messages(/\.json/)).toEqual([]);
      const objects = {
        ...(await daemon.client.managedValues(sensors)),
        ...(await daemon.client.managedValues('/xyz/openbmc_project/inventory')),
      };
      return Object.entries(objects).map(([path, object]) => [
        path,
        Object.keys(object),
        object['xyz.openbmc_project.Association.Definitions'],
        object['xyz.openbmc_project.Sensor.Threshold.Warning']?.WarningHigh,
      ]);
    });
    const [plain, ...others] = await Promise.all(trees);
    expect(others).toEqual([plain, plain]);
  });

  it('keeps the objects of a file that turns bad, and drops those of one that goes', async () => {
    const { config, daemon, liveSensors } = await start(example());
    const location = () =>
      daemon.client.get(gpu, '~Inventory.Decorator.LocationCode', 'LocationCode').catch(() => '');
    await expect.poll(liveSensors).toBe(sensorCount);
    expect(await location()).toBe('Socket 3');
    const removals = await daemon.client.recordSignals('InterfacesRemoved');

    writeConfig(config, { 'gpu.json': example()['gpu.json'].slice(0, 2000) });
    await expect.poll(() => daemon.messages(/gpu\.json.*last good/)).toHaveLength(1);
    expect(await liveSensors()).toBe(sensorCount);
    expect(removals).toEqual([]);

    writeConfig(config, { 'gpu.json': example()['gpu.json'].replace('Socket $', 'Bay $') });
    await expect.poll(location).toBe('Bay 3');

    rmSync(join(config, 'gpu.json'));
    await expect.poll(liveSensors).toBe(4);
    expect(await location()).toBe('');
  });

  it('refuses to start on a directory that is missing', async () => {
    await expect(daemonForTest({ config: '/absent/config' })).rejects.toThrow(
      /ended with 1:\n.*cannot read the directory \/absent\/config: no such file/,
    );
  });
});
