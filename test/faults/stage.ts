// Two GPUs under the real daemon: one to make sick, and one that must not notice.
// The limits in time are checked on an injected clock, in test/daemon/sick-devices.test.ts.
import { expect } from 'vitest';
import { getEnergy, getPower, getTemperature } from '../../src/nsm/commands';
import { daemonForTest, modelled } from '../support/daemon';
import { sensor, sensors } from '../support/records';

const term = { CompositeNumericSensors: [`${sensors}/power/Total`] };
export const records = [
  sensor('NSM_NumericCompositeSensor', 'Total', 1),
  sensor('NSM_Temp', 'Temp', 0, { Aggregated: true }),
  sensor('NSM_Power', 'Power', 0, term),
  sensor('NSM_Energy', 'Energy', 0),
  sensor('NSM_Power', 'Neighbour', 1, term),
];
export const healthy = { Temp: 55, Power: 300, Energy: 7, Neighbour: 400, Total: 700 };
export const sick = { Temp: NaN, Power: NaN, Energy: NaN, Neighbour: 400, Total: NaN };

export async function stage(setup = {}) {
  const [gpu, neighbour] = [modelled('GPU', 0), modelled('GPU', 1)];
  gpu.answer(getTemperature, { celsius: healthy.Temp });
  gpu.answer(getPower, { watts: healthy.Power });
  gpu.answer(getEnergy, { energy: BigInt(healthy.Energy) });
  neighbour.answer(getPower, { watts: healthy.Neighbour });
  const daemon = await daemonForTest({ devices: [gpu, neighbour], records, ...setup });

  const readings = async () => {
    const objects = Object.entries(await daemon.client.managedValues(sensors));
    const entries = objects.map(([path, interfaces]) => {
      const { Value } = interfaces['xyz.openbmc_project.Sensor.Value'];
      const { Available } = interfaces['xyz.openbmc_project.State.Decorator.Availability'];
      expect(Available).toBe(!Number.isNaN(Value));
      return [path.split('/').pop(), Value];
    });
    return Object.fromEntries(entries);
  };
  await expect.poll(readings).toEqual(healthy);
  const signals = await daemon.client.recordSignals('PropertiesChanged');
  return {
    daemon,
    gpu,
    neighbour,
    readings,
    /** Every `[name, value]` that has been signalled. */
    changes: () =>
      signals.flatMap(({ path, body: [, { Value }] }) =>
        path.startsWith(sensors) && Value !== undefined ? [[path.split('/').pop(), Value]] : [],
      ),
    /** Resolves when the neighbour has been polled `count` more times. */
    async periods(count) {
      const before = neighbour.requests.count(getPower);
      await expect
        .poll(() => neighbour.requests.count(getPower))
        .toBeGreaterThanOrEqual(before + count);
    },
  };
}
