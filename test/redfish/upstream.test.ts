// The daemon and simulated devices behind a real upstream bmcweb and object mapper.
import { resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { getTemperature } from '../../src/nsm/commands/environmentals';
import { setPowerLimit } from '../../src/nsm/commands/limits';
import { xidEvent } from '../../src/nsm/events';
import { faults, gb200, modelledBoard, startDaemon } from '../support/daemon';
import { hasReference } from '../support/reference';
import { logIn, setting, startSystemLogger, url } from './bmcweb';

/** What each board calls its GPU 0. `failing` are the 500s that docs/redfish.md explains. */
const recorded = {
  chassis: 'HGX_GPU_0',
  temperature: 'HGX_GPU_0_TEMP_0',
  power: 'HGX_GPU_0_Power_0',
  driver: 'NSM_HGX_Driver_GPU_0',
  isRecorded: true,
};
const boards = {
  'the GB200 from Entity Manager': {
    ...recorded,
    setup: () => gb200(),
    failing: /PCIeDevices\/GPU_\d$|Chassis\/HGX_[EI]RoT_\w+$/,
  },
  'the GB200 from files': {
    ...recorded,
    setup: () => gb200('files'),
    failing: /PCIeDevices\/GPU_\d$/,
  },
  'examples/board': {
    setup: () => ({ devices: modelledBoard(), config: resolve(__dirname, '../../examples/board') }),
    chassis: 'GPU_Module_0',
    temperature: 'GPU_0_Temp',
    power: 'GPU_0_Power',
    driver: 'NSM_GPU_0_Driver',
  },
  '--auto': {
    setup: () => ({ devices: modelledBoard(), args: ['--auto'] }),
    chassis: 'GPU_0',
    temperature: 'GPU_0_Temp_0',
    power: 'GPU_0_Power_0',
    driver: 'NSM_GPU_0_Driver',
  },
};

const system = 'Systems/system';
const processor = `${system}/Processors/GPU_0`;
const firmware = 'UpdateService/FirmwareInventory';
/** The rest of Redfish needs the other services of a BMC. */
const ours = [
  'Chassis',
  'Fabrics',
  firmware,
  ...['Processors', 'Memory', 'PCIeDevices'].map((name) => `${system}/${name}`),
];

describe.skipIf(!url)('upstream bmcweb at $NSMD_BMCWEB_URL', () => {
  for (const [name, board] of Object.entries(boards)) {
    describe.skipIf(board.isRecorded && !hasReference)(name, () => {
      const chassis = `Chassis/${board.chassis}`;
      const temperature = `${chassis}/Sensors/temperature_${board.temperature}`;
      let logger, daemon, gpu, web;
      const shows = (path, values) =>
        expect.poll(() => web.get(path), { interval: 200 }).toMatchObject(values);
      const setPoint = (SetPoint) =>
        web.patch(`${processor}/EnvironmentMetrics`, { PowerLimitWatts: { SetPoint } });

      async function expectNoFailure() {
        const pages = await web.crawl(ours, (link) =>
          ours.some((root) => link.startsWith(`/redfish/v1/${root}/`)),
        );
        const failures = Object.keys(pages).filter((path) => pages[path].status !== 200);
        expect(failures.filter((path) => !board.failing?.test(path))).toEqual([]);
        expect(pages).toHaveProperty([`/redfish/v1/${temperature}`]);
      }

      beforeAll(async () => {
        logger = startSystemLogger();
        daemon = await startDaemon({ ...board.setup(), bus: setting('BUS'), env: logger.env });
        gpu = daemon.device(30);
        web = await logIn();
      });
      afterAll(async () => {
        await web?.logOut();
        await daemon?.stop();
        logger?.stop();
      });

      it('has the GPU under Processors, and its chassis links to it', async () => {
        await expect
          .poll(() => web.members(`${system}/Processors`))
          .toEqual(['GPU_0', 'GPU_1', 'GPU_2', 'GPU_3']);
        await shows(processor, {
          ProcessorType: 'Accelerator',
          Manufacturer: 'NVIDIA',
          SerialNumber: expect.stringMatching(/^\d{13}$/),
          Status: { Health: 'OK', State: 'Enabled' },
        });
        await shows(chassis, {
          Links: { Processors: [{ '@odata.id': `/redfish/v1/${processor}` }] },
        });
      });

      it('has its sensors under Chassis', async () => {
        await shows(temperature, {
          Reading: expect.any(Number),
          ReadingUnits: 'Cel',
          Status: { Health: 'OK', State: 'Enabled' },
        });
        await shows(`${chassis}/EnvironmentMetrics`, {
          PowerWatts: {
            DataSourceUri: `/redfish/v1/${chassis}/Sensors/power_${board.power}`,
            Reading: expect.any(Number),
          },
        });
      });

      it('has its driver in FirmwareInventory', async () => {
        await expect.poll(() => web.members(firmware)).toContain(board.driver);
        await shows(`${firmware}/${board.driver}`, { Version: expect.stringMatching(/\d\.\d/) });
        await shows(processor, {
          FirmwareVersion: (await web.get(`${firmware}/${board.driver}`)).Version,
        });
      });

      it('sends a PATCH of SetPoint to the device, and answers 400 out of range', async () => {
        const metrics = `${processor}/EnvironmentMetrics`;
        await shows(metrics, { PowerLimitWatts: { AllowableMin: 200, AllowableMax: 1200 } });
        for (const watts of [199, 1201]) {
          const { status, body } = await setPoint(watts);
          expect([status, JSON.stringify(body)]).toEqual([
            400,
            expect.stringContaining('PropertyValueIncorrect'),
          ]);
        }
        expect(await setPoint(700)).toMatchObject({ status: 204 });
        expect(gpu.requests.of(setPowerLimit)).toMatchObject([{ scope: 'device', watts: 700 }]);
        // A recording does not follow writes.
        if (!board.isRecorded)
          expect(await web.get(metrics)).toMatchObject({ PowerLimitWatts: { SetPoint: 700 } });
      });

      it('puts an XID on the SSE stream', async () => {
        const stream = await web.listen();
        onTestFinished(stream.close);
        const text = `fell off the bus, at ${Date.now()}`;
        gpu.emit(xidEvent, { flags: 0, xid: 79, sequence: 1, nanoseconds: 0n, text });
        await expect
          .poll(() => stream.events.find(({ Message }) => Message.includes(text.split(' ').at(-1))))
          .toMatchObject({
            MessageId: expect.stringMatching(/^ResourceEvent\..*ResourceErrorsDetected$/),
            MessageArgs: [expect.stringContaining('GPU_0'), expect.stringContaining('XID 79')],
          });
      });

      it('answers every GET', expectNoFailure, 120_000);

      it.runIf(name === 'examples/board')('shows an alarm as Health', async () => {
        for (const [celsius, Health] of [
          [86, 'Warning'],
          [99, 'Critical'],
          [50, 'OK'],
        ]) {
          const undo = gpu.answer(getTemperature, { celsius });
          await shows(temperature, { Reading: celsius, Status: { Health } });
          undo();
        }
      });

      it('shows no reading of a silent GPU, fails a PATCH, and recovers', async () => {
        gpu.misbehave(faults.silent);
        await shows(temperature, { Reading: null, Status: { State: 'UnavailableOffline' } });
        await shows(`${chassis}/EnvironmentMetrics`, {
          PowerWatts: { Reading: null },
          PowerLimitWatts: { SetPoint: null },
        });
        if (name === '--auto') await shows(processor, { Status: { Health: 'Critical' } });
        // Upstream has no better answer for a WriteFailure.
        expect(await setPoint(600)).toMatchObject({ status: 500 });
        await expectNoFailure();
        gpu.behave();
        await shows(temperature, { Reading: expect.any(Number), Status: { State: 'Enabled' } });
        await shows(processor, { Status: { Health: 'OK' } });
      }, 120_000);
    });
  }
});
