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

type LeakState = 'normal' | 'leak' | 'short' | 'open';

export const leaks: Part = ({ on, onWrite }) => {
  const levelCount = 3;
  const sensors = range(2).map((id) => ({ id, reading: 1700 + id, levels: [150, 1500, 1850] }));
  const stateOf = (reading: number, [least = 0, most = 0, mostNormal = 0]: number[]): LeakState => {
    if (reading < least) return 'short';
    if (reading <= most) return 'leak';
    return reading <= mostNormal ? 'normal' : 'open';
  };
  onWrite(table.setLeakThresholds, (request) => {
    if (request.levelCount !== levelCount || request.sensors.some(({ id }) => !sensors[id]))
      refuse();
    for (const sensor of sensors) {
      sensor.levels = request.sensors.find(({ id }) => id === sensor.id)?.levels ?? sensor.levels;
    }
  });
  on(table.getLeakDetection, () => ({
    sensorCount: sensors.length,
    levelCount,
    sensors: sensors.map((one) => ({ ...one, state: stateOf(one.reading, one.levels) })),
  }));
};
