import { integer, objectName, objectPath, optional } from '../../daemon/config/keys';
import { feature } from '../../daemon/feature';
import { dbusInterface } from '../../dbus/schema';
import { progress, progressJobs } from '../progress';
import { Download } from './download';
import { pageSize, sectorSize, SpiFlash } from './spi-flash';

const spiInterface = dbusInterface(
  'com.nvidia.SPI.SPI',
  { SpiReadFd: 'h' },
  { EraseSpi: '->o', ReadSpi: '->o' },
);

export const spi = feature({
  types: ['NSM_SPI'],
  keys: {
    Name: objectName,
    InventoryObjPath: objectPath,
    SectorCount: optional(integer(1, 2048), 1024),
  },
  build({ Name, InventoryObjPath, SectorCount }, scope) {
    const row = scope.publish(`${InventoryObjPath}/${Name}`, spiInterface);
    const status = scope.publish(`/xyz/openbmc_project/status/SPI_Operation/${Name}`, progress);
    const jobs = progressJobs(scope, status, 'Failed');
    const download = new Download(scope, (SpiReadFd) => row.update({ SpiReadFd }));
    const flash = new SpiFlash(scope);
    const size = SectorCount * sectorSize;
    let isClosed = false;
    scope.onClose(() => (isClosed = true));

    const sweep = async (
      step: number,
      visit: (address: number) => Promise<unknown>,
    ): Promise<void> => {
      download.discard();
      await flash.prepare();
      for (let address = 0; address < size; address += step) {
        if (isClosed) throw new Error('its record is gone');
        status.set('Progress', (100 * address) / size);
        await visit(address);
      }
    };
    const erase = (): Promise<void> => sweep(sectorSize, (address) => flash.eraseSector(address));
    const read = async (): Promise<void> => {
      try {
        await sweep(pageSize, async (address) => download.append(await flash.readPage(address)));
        download.finish();
      } catch (error) {
        download.discard();
        throw error;
      }
    };
    jobs.serve(row, 'EraseSpi', () => erase, status.path);
    jobs.serve(row, 'ReadSpi', () => read, status.path);
  },
});
