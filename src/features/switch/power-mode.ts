// When a switch's links enter the L1 power state.
import { record } from '../../daemon/config/keys';
import { checkRange, control } from '../../daemon/controls';
import { feature } from '../../daemon/feature';
import { dbusInterface } from '../../dbus/schema';
import { getPowerMode, setPowerMode } from '../../nsm/commands/ports';
import { feed } from '../feed';
import { priority } from '../keys';
import { pathOf, place } from './interfaces';

const l1PowerMode = dbusInterface('com.nvidia.PowerMode', {
  HWModeControl: 'b',
  FWThrottlingMode: 'b',
  PredictionMode: 'b',
  HWThreshold: 't',
  HWActiveTime: 't',
  HWInactiveTime: 't',
  HWPredictionInactiveTime: 't',
});

const switches = [
  ['HWModeControl', 'hardwareControl'],
  ['FWThrottlingMode', 'firmwareThrottling'],
  ['PredictionMode', 'prediction'],
] as const;

/** Each with the highest value that its field holds. */
const amounts = [
  ['HWThreshold', 'threshold', 0xffffffff],
  ['HWActiveTime', 'activeTime', 0xffff],
  ['HWInactiveTime', 'inactiveTime', 0xffff],
  ['HWPredictionInactiveTime', 'predictionInactiveTime', 0xffff],
] as const;

export const powerMode = feature({
  types: ['NSM_NVSwitch'],
  part: 'PowerMode',
  keys: { ...place, PowerMode: record({ Priority: priority }) },
  build(config, scope) {
    const row = scope.publish(pathOf(config), l1PowerMode);
    const reading = feed(scope, row, getPowerMode, {}, config.PowerMode.Priority, (mode) =>
      Object.fromEntries([...switches, ...amounts].map(([name, field]) => [name, mode[field]])),
    );
    // One command sets them all, so the others are read afresh.
    const change = async (setting: object): Promise<void> => {
      await scope.call(setPowerMode, { ...(await scope.call(getPowerMode, {})), ...setting });
      await reading.refresh();
    };
    for (const [name, field] of switches)
      control(scope, row, name, (on) => change({ [field]: on }));
    for (const [name, field, highest] of amounts) {
      const write = (amount: number | bigint): Promise<void> => {
        checkRange(Number(amount), 0, highest);
        return change({ [field]: Number(amount) });
      };
      // NVIDIA's bmcweb sends these as `u`.
      control(scope, row, name, write, { u: write });
    }
  },
});
