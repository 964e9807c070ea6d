import * as table from '../../../nsm/commands';
import { type Part, range, refuse } from '../part';

const everyGpu = range(8);
const spiBlock = { size: 30, last: 8, lastSize: 16 };

function toggle(set: Set<number>, items: readonly number[], isOn: boolean): void {
  for (const item of items) set[isOn ? 'add' : 'delete'](item);
}

export const baseboard: Part = ({ on, onWrite }) => {
  const { of: settings } = table.getFpgaSettings;
  const [protectedBits, inTest] = [new Set<number>(), new Set<number>()];
  onWrite(table.setWriteProtection, ({ target, protect }) => {
    const [, bit] = typeof target === 'number' ? refuse() : table.writeProtectionTargets[target];
    toggle(protectedBits, [bit], protect);
  });
  on(settings.writeProtection, () => ({ protectedBits: [...protectedBits] }));
  onWrite(table.setGpuIstMode, ({ gpu, enabled }) =>
    toggle(
      inTest,
      everyGpu.filter((index) => gpu === 'all' || gpu === `gpu${index}`),
      enabled,
    ),
  );
  on(settings.istMode, () => ({ gpus: [...inTest] }));
  for (const form of [settings.powerSupply, settings.gpuPresence, settings.gpuPower])
    on(form, { gpus: everyGpu });
  on(table.getClockOutputs, { enabled: range(24) });

  on(table.getSpi.of.data, ({ block = 0 }) => {
    const size = block === spiBlock.last ? spiBlock.lastSize : spiBlock.size;
    return { data: Buffer.from(range(size, block * spiBlock.size)) };
  });
};
