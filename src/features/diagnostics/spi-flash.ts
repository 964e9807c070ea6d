// A NOR flash behind a baseboard's SPI controller.
import type { DeviceScope } from '../../daemon/device-scope';
import { getSpi, setSpi } from '../../nsm/commands/spi';
import { DecodeError } from '../../wire';

export const sectorSize = 0x10000;
export const pageSize = 0x100;

/** The controller hands over what it has read in blocks of this size. */
const blockSize = 30;
/** In milliseconds. Data sheets allow a sector about 2 s to erase. */
const patience = 5000;
const opcodes = { status: 0x05, writeEnable: 0x06, read: 0x13, longAddresses: 0xb7, erase: 0xdc };
const writeInProgress = 0x01;
const wiring = { mode: 0, target: 0, bus: 0, turnaroundCycles: 0, commandSize: 1 };

function addressed(opcode: number, address: number): Buffer {
  const bytes = Buffer.alloc(5, opcode);
  bytes.writeUInt32BE(address, 1);
  return bytes;
}

/** Each step takes one turn of the device, so its other writes wait no longer than that. */
export class SpiFlash {
  constructor(private readonly scope: DeviceScope) {}

  prepare(): Promise<unknown> {
    return this.scope.slot.inTurn(async () => {
      await this.transfer(Buffer.of(opcodes.writeEnable));
      await this.transfer(Buffer.of(opcodes.longAddresses));
    });
  }

  eraseSector(address: number): Promise<void> {
    return this.scope.slot.inTurn(async () => {
      await this.transfer(Buffer.of(opcodes.writeEnable));
      await this.transfer(addressed(opcodes.erase, address));
      await this.waitWhile('the flash', async () => {
        await this.transfer(Buffer.of(opcodes.status), 1);
        // The register is the block's second byte.
        return ((await this.block(0, 2)).readUInt8(1) & writeInProgress) !== 0;
      });
    });
  }

  readPage(address: number): Promise<Buffer> {
    return this.scope.slot.inTurn(async () => {
      await this.transfer(addressed(opcodes.read, address), pageSize);
      const blocks = [];
      for (let at = 0; at < pageSize; at += blockSize) {
        blocks.push(await this.block(at / blockSize, Math.min(blockSize, pageSize - at)));
      }
      return Buffer.concat(blocks);
    });
  }

  private async transfer(data: Buffer, readSize = 0): Promise<void> {
    const { scope } = this;
    const transaction = { ...wiring, writeSize: data.length, readSize };
    await scope.call(setSpi, { operation: 'write', parameters: { block: 0, data } });
    await scope.call(setSpi, { operation: 'configure', parameters: transaction });
    await this.waitWhile('the SPI controller', async () => {
      const { state } = await scope.call(getSpi.of.status, {});
      if (state.error) throw new Error('the SPI controller reports an error');
      return state.busy;
    });
  }

  private async block(block: number, size: number): Promise<Buffer> {
    const { data } = await this.scope.call(getSpi.of.data, { block });
    if (data.length >= size) return data.subarray(0, size);
    throw new DecodeError(`SPI block ${block} has ${data.length} bytes, not ${size}`);
  }

  private async waitWhile(what: string, isBusy: () => Promise<boolean>): Promise<void> {
    const { clock } = this.scope.daemon;
    const deadline = clock.now() + patience;
    while (await isBusy()) {
      if (clock.now() > deadline) throw new Error(`${what} is still busy after ${patience} ms`);
    }
  }
}
