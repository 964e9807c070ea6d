import { optional, record } from '../../daemon/config/keys';
import { feature } from '../../daemon/feature';
import { getPeakPower, getPower } from '../../nsm/commands/environmentals';
import { targets } from '../keys';
import { epochTime, peakValue } from './interfaces';
import { publishSensor, sensorKeys } from './sensor';
import { pollSensor, sourceKeys } from './source';
import { addToSums, sumKeys } from './sum';
import { isOwnChassis, offerAsTotal } from './total';

const wholeDevice = 0;

export const power = feature({
  types: ['NSM_Power'],
  keys: { ...sensorKeys, ...sourceKeys, ...sumKeys, PeakValue: optional(record(sourceKeys)) },
  build(config, scope) {
    const { path, show } = publishSensor('power', config, scope);
    const time = scope.publish(path, epochTime);
    const chassis = targets(config.Associations, 'chassis');
    if (config.SensorId === wholeDevice && chassis.every((each) => isOwnChassis(scope, each))) {
      offerAsTotal(scope, path, 'device', chassis);
    }
    const contribute = addToSums(config, scope);
    pollSensor(scope, getPower, config, (sample, timestamp = 0n) => {
      const watts = sample?.watts ?? NaN;
      show(watts);
      contribute(watts);
      if (sample) time.set('Elapsed', timestamp);
    });

    if (!config.PeakValue) return;
    const peak = scope.publish(path, peakValue);
    pollSensor(scope, getPeakPower, config.PeakValue, (sample, Timestamp) =>
      peak.update({ PeakValue: sample?.watts ?? NaN, Timestamp }),
    );
  },
});
