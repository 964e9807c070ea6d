import { expect, it } from 'vitest';
import { daemonForTest, modelled } from '../support/daemon';
import { sensor, sensors } from '../support/records';

const tray = { Type: 'NSM_Chassis', Name: 'Tray', UUID: 'STATIC:0:0' };
const power = (name, more?) => sensor('NSM_Power', name, 0, more);
const sum = (name) => sensor('NSM_NumericCompositeSensor', name);

it('marks at most one sensor of a chassis as its total power', async () => {
  const daemon = await daemonForTest({ devices: [modelled()], records: [] });
  const totals = async () => {
    const all = Object.entries(await daemon.client.managedValues(sensors));
    const isTotal = (object) => object['xyz.openbmc_project.Sensor.Purpose']?.Purpose.length > 0;
    return Object.fromEntries(
      all.map(([path, object]) => [path.split('/').at(-1), isTotal(object)]),
    );
  };
  const steps = [
    [[tray, power('Whole'), power('Memory', { SensorId: 1 })], { Whole: true, Memory: false }],
    [[tray, power('Whole'), sum('Sum')], { Whole: false, Sum: true }],
    [[tray, sum('Sum'), sum('Other')], { Sum: false, Other: false }],
    [[tray, sum('Other')], { Other: true }],
    [[tray, power('Whole'), power('Average')], { Whole: false, Average: false }],
    [[tray, power('Whole')], { Whole: true }],
    // The chassis is somebody else's.
    [[power('Whole')], { Whole: false }],
  ];
  for (const [records, expected] of steps) {
    daemon.setRecords(records);
    await expect.poll(totals).toEqual(expected);
  }
});
