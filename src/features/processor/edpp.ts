// The scaling of a GPU's peak current limit, in percent.
import { action, control, operation, writer } from '../../daemon/controls';
import { dbusInterface } from '../../dbus/schema';
import { getInventory } from '../../nsm/commands/inventory';
import { getEdppScaling, setEdppScaling } from '../../nsm/commands/limits';
import { feed } from '../feed';
import { readInventory } from '../inventory';
import { part } from './part';
import { Range } from './range';

const scaling = dbusInterface(
  'com.nvidia.Edpp',
  { SetPoint: '(zb)', AllowableMin: 'z', AllowableMax: 'z' },
  { Reset: '->' },
);
const resetAsync = dbusInterface('com.nvidia.Common.ResetEdppAsync', {}, { Reset: '->o' });

export const edpp = part('EDPpScalingFactor', {}, (scope, path, pace) => {
  const row = scope.publish(path, scaling);
  readInventory(scope, row, { AllowableMin: 'minEdppScaling', AllowableMax: 'maxEdppScaling' });
  const range = new Range(scope, getInventory.of.minEdppScaling, getInventory.of.maxEdppScaling);
  const reading = feed(scope, row, getEdppScaling, {}, pace, ({ enforced }) => ({
    SetPoint: [enforced, row.get('SetPoint')[1]] as const,
  }));
  const write = writer(scope, setEdppScaling, reading);

  const set = async (percent: number, persistent: boolean): Promise<void> => {
    range.check(percent);
    await write({ action: 'set', persistent, percent });
    // The device does not tell which kind of request it enforces.
    row.set('SetPoint', [row.get('SetPoint')[0], persistent]);
  };
  control(scope, row, 'SetPoint', ([percent, persistent]) => set(Number(percent), persistent), {
    '(bu)': ([persistent, percent]: [boolean, number]) => set(percent, persistent),
  });

  const reset = (): Promise<void> => write({ action: 'default', persistent: true, percent: 0 });
  operation(scope, scope.publish(path, resetAsync), 'Reset', reset);
  action(scope, row, 'Reset', reset);
});
