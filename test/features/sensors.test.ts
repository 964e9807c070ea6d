import { spawn } from 'node:child_process';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import * as read from '../../src/nsm/commands/environmentals';
import { daemonForTest, faults, modelled, startDaemon } from '../support/daemon';
import { sensor, sensors, valueOf } from '../support/records';

const total = `${sensors}/power/Total`;
const term = { CompositeNumericSensors: [total] };
const sum = sensor('NSM_NumericCompositeSensor', 'Total', 0, { SensorType: 'power' });
const terms = [0, 1].map((gpu) => sensor('NSM_Power', `Power ${gpu}`, gpu, term));

function gpus() {
  const devices = [modelled('GPU', 0), modelled('GPU', 1)];
  devices.forEach((device, index) => device.answer(read.getPower, { watts: 300.5 + index }));
  return devices;
}

describe('sensors', () => {
  let daemon, gpu;
  const value = (name) => valueOf(daemon, name);
  const all = (name) => () => daemon.client.getAll(`${sensors}/${name}`);
  const polls = async (command, count) => {
    const before = gpu.requests.count(command);
    await expect.poll(() => gpu.requests.count(command)).toBeGreaterThan(before + count);
  };

  beforeAll(async () => {
    const ThermalParameters = [
      { Name: 'UpperCaution', Dynamic: false, Value: 80 },
      { Name: 'LowerCaution', Dynamic: false, Value: '-5' },
      { Name: 'UpperFatal', Dynamic: true, Type: 'NSM_ThermalParameter', ParameterId: 2 },
    ];
    const PeakValue = { SensorId: 0, AveragingInterval: 3, Aggregated: false, Priority: true };
    const records = [
      sum,
      ...terms,
      sensor('NSM_Temp', 'Core', 0, { ThermalParameters }),
      sensor('NSM_Voltage', 'Rail A', 0, { Aggregated: true, SensorId: 4 }),
      sensor('NSM_Voltage', 'Rail B', 0, { Aggregated: true, SensorId: 5, Priority: false }),
      sensor('NSM_Energy', 'Energy'),
      sensor('NSM_Power', 'Peaked', 0, { PeakValue }),
    ];
    const devices = gpus();
    [gpu] = devices;
    gpu.answer(read.getThermalParameter, ({ sensorId }) => ({ celsius: 90 + sensorId }));
    gpu.answer(read.getEnergy, { energy: 123_456n });
    gpu.answer(read.getPeakPower, ({ averagingInterval }) => ({ watts: 900 + averagingInterval }));
    const args = ['--sensor-polling-time', 30, '--energy-unit', 'mJ'];
    daemon = await startDaemon({ devices, records, args });
  });
  afterAll(() => daemon.stop());

  it('convert their units', async () => {
    await expect.poll(value('energy/Energy')).toBe(123.456);
    await expect.poll(all('power/Peaked')).toMatchObject({ Value: 300.5, PeakValue: 903 });
  });

  it('raise and clear alarms, against fixed limits and those of the device', async () => {
    const at = async (celsius, WarningAlarmLow, WarningAlarmHigh, HardShutdownAlarmHigh) => {
      gpu.answer(read.getTemperature, { celsius });
      const alarms = { WarningAlarmLow, WarningAlarmHigh, HardShutdownAlarmHigh };
      await expect
        .poll(all('temperature/Core'))
        .toMatchObject({ Value: celsius, HardShutdownHigh: 92, ...alarms });
    };
    await at(92, false, true, true);
    await at(80, false, true, false);
    await at(-7.25, true, false, false);
    await at(79.5, false, false, false);
  });

  it('show NaN for a sample that an aggregate lacks, and for all on an error code', async () => {
    const answer = (...samples) =>
      gpu.answer(read.getVoltage.of.all, {
        values: new Map(samples.map(([id, volts]) => [id, { volts }])),
      });
    answer([4, 0.85], [5, 1.2]);
    await expect.poll(value('voltage/Rail_B')).toBe(1.2);
    answer([4, 0.85]);
    await expect.poll(all('voltage/Rail_B')).toMatchObject({ Value: NaN, Available: false });
    expect(await all('voltage/Rail_A')()).toMatchObject({ Value: 0.85, Available: true });
    gpu.misbehave(faults.error(1), read.getVoltage);
    await expect.poll(value('voltage/Rail_A')).toBeNaN();
    expect(new Set(gpu.requests.of(read.getVoltage).map((r) => r.sensorId))).toEqual(
      new Set([0xff]),
    );
  });

  it('F20: go to NaN, sums too, while the driver is unloaded', async () => {
    await expect.poll(value('power/Total')).toBe(602);
    gpu.withdraw(read.getPower, read.getEnergy);
    await expect.poll(all('power/Total')).toMatchObject({ Value: NaN, Available: false });
    await expect.poll(value('energy/Energy')).toBeNaN();
    gpu.support(read.getPower, read.getEnergy);
    await expect.poll(value('power/Total')).toBe(602);
  });

  it('signal a change within two polls, and nothing otherwise, as busctl sees it', async () => {
    const match = `--match=type=signal,path=${sensors}/temperature/Core,arg0=xyz.openbmc_project.Sensor.Value`;
    const monitor = spawn('busctl', [
      `--address=${daemon.bus.address}`,
      '--json=short',
      match,
      'monitor',
    ]);
    onTestFinished(() => void monitor.kill());
    let [output, isMonitoring] = ['', false];
    monitor.stdout.on('data', (chunk) => (output += chunk));
    monitor.stderr.on('data', () => (isMonitoring = true));
    const signalled = () =>
      [...output.matchAll(/"Value":\{"type":"d","data":([^}]+)/g)].map(([, v]) => Number(v));
    await expect.poll(() => isMonitoring).toBe(true);

    gpu.answer(read.getTemperature, { celsius: 41.5 });
    await polls(read.getTemperature, 1);
    expect(await value('temperature/Core')()).toBe(41.5);
    await polls(read.getTemperature, 10);
    gpu.answer(read.getTemperature, { celsius: 42 });
    await expect.poll(signalled).toEqual([41.5, 42]);
  });
});

describe('a bad record', () => {
  it('is skipped with one line that names it and the key, and its sum shows no value', async () => {
    const bad = { ...terms[1], SensorId: 'first' };
    const daemon = await daemonForTest({ devices: gpus(), records: [sum, terms[0], bad] });
    await expect.poll(valueOf(daemon, 'power/Power_0')).toBe(300.5);
    expect(await valueOf(daemon, 'power/Total')()).toBeNaN();
    expect(await valueOf(daemon, 'power/Power_1')()).toBeUndefined();

    daemon.setRecords([
      sum,
      terms[0],
      bad,
      sensor('NSM_Temp', 'Added'),
      { Type: 'NSM_Novel', Name: 'A' },
      { Type: 'NSM_Novel', Name: 'B' },
    ]);
    await expect.poll(valueOf(daemon, 'temperature/Added')).toBeGreaterThan(0);
    expect(daemon.messages(/skipped/)).toEqual([
      expect.stringMatching(/"Power 1".*SensorId must be/),
    ]);
    expect(daemon.messages(/NSM_Novel/)).toHaveLength(1);

    daemon.setRecords([sum, ...terms]);
    await expect.poll(valueOf(daemon, 'power/Total')).toBe(602);
    daemon.setRecords([sum, terms[0]]);
    await expect.poll(valueOf(daemon, 'power/Total')).toBe(300.5);
  });
});
