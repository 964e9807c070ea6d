import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { getTemperature } from '../../src/nsm/commands/environmentals';
import { getSpi, setSpi } from '../../src/nsm/commands/spi';
import { modelled, startDaemon } from '../support/daemon';
import { download, openFiles } from '../support/descriptors';
import { objectsOf, system } from '../support/objects';
import { sensor, valueOf } from '../support/records';

const name = 'com.nvidia.SPI.SPI';
const sector = 0x10000;
const record = (Name, SectorCount) => ({
  Type: 'NSM_SPI',
  Name,
  UUID: 'STATIC:3:0',
  InventoryObjPath: `${system}/`,
  SectorCount,
});

/** A NOR flash that erases only when write-enabled, and ignores commands while it is erasing. */
function attachFlash(device) {
  const content = Buffer.from(Array.from({ length: 3 * sector }, (_, at) => at % 251));
  const flash = { content, error: false };
  let [sent, received, isEnabled, busyFor] = [undefined, undefined, false, 0];
  device.answer(setSpi, ({ operation, parameters }) => {
    if (operation === 'write') return ((sent = parameters.data), {});
    const [opcode, address] = [sent[0], parameters.writeSize === 5 && sent.readUInt32BE(1)];
    if (opcode === 0x05) received = Buffer.of(0xff, busyFor > 0 ? (busyFor--, 1) : 0);
    else if (busyFor > 0) return {};
    if (opcode === 0x06) isEnabled = true;
    if (opcode === 0x13) received = content.subarray(address, address + parameters.readSize);
    if (opcode === 0xdc && isEnabled) {
      content.fill(0xff, address, address + sector);
      [isEnabled, busyFor] = [false, 3];
    }
    return {};
  });
  device.answer(getSpi.of.status, () => ({
    state: { busy: false, error: flash.error },
    targets: 1,
    buses: 1,
  }));
  device.answer(getSpi.of.data, ({ block }) => ({
    data: received.subarray(30 * block, 30 * block + 30),
  }));
  return flash;
}

describe('an SPI flash', () => {
  let daemon, device, flash, read, shows;
  const start = async (part, method) =>
    (await daemon.client.call(`${system}/${part}`, name, method))[0];

  beforeAll(async () => {
    device = modelled('Baseboard');
    flash = attachFlash(device);
    const records = [
      record('Small', 1),
      record('Large', 2),
      sensor('NSM_Temp', 'Board', 0, { UUID: 'STATIC:3:0' }),
    ];
    daemon = await startDaemon({ devices: [device], records, args: ['--sensor-polling-time', 20] });
    ({ read, shows } = objectsOf(daemon));
    await vi.waitUntil(valueOf(daemon, 'temperature/Board'), { timeout: 30_000 });
  });
  afterAll(() => daemon.stop());

  it("is read whole, one job at a time, while its device's sensors are still polled", async () => {
    const status = await start('Small', 'ReadSpi');
    await expect(start('Small', 'EraseSpi')).rejects.toThrow(/ReadSpi .* in progress/);
    // It takes 3,000 requests, which is long on a loaded machine.
    await expect
      .poll(() => read(status), { timeout: 55_000 })
      .toMatchObject({ Status: 'Completed', Progress: 100 });
    const content = await download(daemon, `${system}/Small`, name, 'SpiReadFd');
    expect(content.equals(flash.content.subarray(0, sector))).toBe(true);

    const steps = device.requests.of(setSpi);
    const during = ({ time }) => time > steps[0].time && time < steps.at(-1).time;
    expect(device.requests.of(getTemperature).filter(during).length).toBeGreaterThan(0);
  });

  it('is erased sector by sector, and no further than its size', async () => {
    await shows(await start('Large', 'EraseSpi'), { Status: 'Completed' });
    expect(flash.content.findIndex((byte) => byte !== 0xff)).toBe(2 * sector);
  });

  it('leaves no partial image when the controller reports an error', async () => {
    device.answer(getSpi.of.data, ({ block }) => {
      flash.error ||= block === 8;
      return { data: Buffer.alloc(30) };
    });
    await shows(await start('Small', 'ReadSpi'), { Status: 'Failed' });
    expect(openFiles(daemon).filter((file) => file.includes('nsmd-download'))).toEqual([]);
  });
});
