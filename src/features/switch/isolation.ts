import { control } from '../../daemon/controls';
import { feature } from '../../daemon/feature';
import { invalidArgument } from '../../dbus/errors';
import { dbusInterface, enumeration } from '../../dbus/schema';
import { getIsolationMode, setIsolationMode } from '../../nsm/commands/ports';
import { feed } from '../feed';
import { pathOf, place } from './interfaces';

const prefix = 'com.nvidia.SwitchIsolation.CommunicationMode';
const unknown = 'SwitchCommunicationUnknown';

const switchIsolation = dbusInterface('com.nvidia.SwitchIsolation', {
  IsolationMode: enumeration(prefix, unknown),
});

const modes = [
  { mode: 'communicating', name: 'SwitchCommunicationEnabled' },
  { mode: 'isolated', name: 'SwitchCommunicationDisabled' },
] as const;

export const isolation = feature({
  types: ['NSM_NVSwitch'],
  keys: place,
  build(config, scope) {
    const row = scope.publish(pathOf(config), switchIsolation);
    const reading = feed(
      scope,
      row,
      getIsolationMode,
      {},
      'roundRobin',
      ({ mode }) => ({ IsolationMode: modes.find((one) => one.mode === mode)?.name ?? unknown }),
      { IsolationMode: unknown },
    );
    control(scope, row, 'IsolationMode', async (wanted) => {
      const found = modes.find(({ name }) => wanted === name || wanted === `${prefix}.${name}`);
      if (!found) throw invalidArgument(`the modes are ${modes[0].name} and ${modes[1].name}`);
      await scope.call(setIsolationMode, { mode: found.mode });
      await reading.refresh();
    });
  },
});
