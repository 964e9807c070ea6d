// The real nsmd as the owner of serial, I2C and I3C buses, with no control daemon.
import { describe, expect, test } from 'vitest';
import { getTemperature } from '../../src/nsm/commands/environmentals';
import { daemonForTest, modelled } from '../support/daemon';
import { sensor, sensors, valueOf } from '../support/records';
import { Hardware, hasI2cBus } from './hardware';
import { attachAt } from './hardware/far-end';

/** Enough sensors for a reply of four packets. */
const otherIds = Array.from({ length: 32 }, (_, index) => index + 1);

/** Its temperatures are even numbers from `100 * instance` on. Sensor 0 changes at every reading. */
function gpu(instance) {
  const device = modelled('GPU', instance);
  const sent = new Set();
  let count = 0;
  device.answer(getTemperature.of.all, () => {
    const celsius = 100 * instance + (count++ % 50) * 2;
    sent.add(celsius);
    const others = otherIds.map((id) => [id, { celsius: 100 * instance }]);
    return { values: new Map([[0, { celsius }], ...others]) };
  });
  return Object.assign(device, { sent });
}

const temperature = (instance, SensorId = 0) =>
  sensor('NSM_Temp', `GPU_${instance}_${SensorId}`, instance, { Aggregated: true, SensorId });

async function startOwner(hardware, transports, records, args = []) {
  const daemon = await daemonForTest({
    devices: [],
    records,
    env: hardware.env,
    args: [...transports.flatMap((spec) => ['--transport', spec]), ...args],
  });
  const reading = (instance) => valueOf(daemon, `temperature/GPU_${instance}_0`)();
  return { daemon, reading };
}

describe.each(['serial', 'i2c', 'i3c'])('over %s', (bus) => {
  const busTest = test.skipIf(bus === 'i2c' && !hasI2cBus);

  busTest('no wrong value is published while 1% of frames are corrupted', async () => {
    const hardware = new Hardware();
    let [frames, corrupted, next] = [0, 0, 97];
    // On a serial line, a whole message counts as one frame here.
    hardware.onTheWire = (bytes) => {
      if (++frames < next) return bytes;
      // With one fixed gap, every hit after a lost request would be a request too.
      next += 97 + (corrupted % 2);
      const copy = Buffer.from(bytes);
      copy[(corrupted++ * 17) % copy.length] ^= 1 << (frames % 8);
      return copy;
    };
    const [near, far] = hardware[bus]();
    const device = gpu(0);
    attachAt(hardware, far, device);
    const args = ['--sensor-polling-time', 5, '--response-time-out', 100];
    const { daemon } = await startOwner(
      hardware,
      [near],
      [0, ...otherIds].map((id) => temperature(0, id)),
      args,
    );
    const signals = await daemon.client.recordSignals('PropertiesChanged');
    await expect.poll(() => corrupted, { timeout: 50_000 }).toBeGreaterThan(8);
    await expect.poll(() => daemon.messages(/dropped a bad frame; so far: \w/)).toHaveLength(1);

    const values = signals
      .filter(({ path, body }) => path.startsWith(sensors) && 'Value' in body[1])
      .map(({ body }) => body[1].Value);
    expect(values.length).toBeGreaterThan(20);
    expect(values.filter((value) => !device.sent.has(value) && !Number.isNaN(value))).toEqual([]);
  });

  busTest('a missing device is named, and one that vanishes is opened again', async () => {
    const hardware = new Hardware();
    const [near, far] = hardware[bus]();
    hardware.unplug();
    attachAt(hardware, far, gpu(1));
    const { daemon, reading } = await startOwner(hardware, [near], [temperature(1)]);
    const missing = /(tty-near|\/dev\/i2c-3|\/sys\/class\/i3c-mctp) does not exist: /;
    await expect.poll(() => daemon.messages(missing)).toHaveLength(1);
    for (let round = 0; round < 2; round++) {
      hardware[bus]();
      await expect.poll(() => reading(1)).toBeGreaterThanOrEqual(100);
      hardware.unplug();
      await expect.poll(() => reading(1)).toBeNaN();
    }
  });
});

test.skipIf(!hasI2cBus)(
  'one daemon serves several buses, with EIDs in the order given',
  async () => {
    const hardware = new Hardware();
    const buses = [hardware.serial(), hardware.i2c([0x1d, 0x1e]), hardware.i3c()];
    const devices = buses
      .flatMap(([, ...farEnds]) => farEnds)
      .map((far, instance) => {
        const device = gpu(instance);
        attachAt(hardware, far, device);
        return device;
      });
    const { daemon, reading } = await startOwner(
      hardware,
      buses.map(([near]) => near),
      [0, 1, 2, 3].map((instance) => temperature(instance)),
    );
    // EID 12 is kept for the address at which nobody answers.
    for (const [instance, eid] of [9, 10, 11, 13].entries()) {
      await expect.poll(async () => devices[instance].sent.has(await reading(instance))).toBe(true);
      expect(daemon.messages(new RegExp(`^EID ${eid} on .* is GPU ${instance}`))).toHaveLength(1);
    }
  },
);
