// The sensors that are one command and nothing more.
import { feature } from '../../daemon/feature';
import { EnergyMeter, energyMeters } from '../../daemon/status/energy';
import {
  getAltitudePressure,
  getEnergy,
  getTemperature,
  getVoltage,
} from '../../nsm/commands/environmentals';
import { priority } from '../keys';
import { publishSensor, sensorKeys } from './sensor';
import { pollSensor, sourceKeys } from './source';

const keys = { ...sensorKeys, ...sourceKeys };

export const temperature = feature({
  types: ['NSM_Temp'],
  keys,
  build(config, scope) {
    const { show } = publishSensor('temperature', config, scope);
    pollSensor(scope, getTemperature, config, (sample) => show(sample?.celsius ?? NaN));
  },
});

export const voltage = feature({
  types: ['NSM_Voltage'],
  keys,
  build(config, scope) {
    const { show } = publishSensor('voltage', config, scope);
    pollSensor(scope, getVoltage, config, (sample) => show(sample?.volts ?? NaN));
  },
});

export const energy = feature({
  types: ['NSM_Energy'],
  keys,
  build(config, scope) {
    const { show } = publishSensor('energy', config, scope);
    const perJoule = scope.settings.energyUnit === 'mJ' ? 1000 : 1;
    const meter = new EnergyMeter(scope.slot, config.SensorId);
    scope.join(energyMeters, '', meter);
    pollSensor(scope, getEnergy, config, (sample) => {
      const joules = Number(sample?.energy) / perJoule;
      show(joules);
      meter.take(joules, scope.daemon.clock.now());
    });
  },
});

export const altitudePressure = feature({
  types: ['NSM_AltitudePressure'],
  keys: { ...sensorKeys, Priority: priority },
  build(config, scope) {
    const { show } = publishSensor('altitude', config, scope);
    scope.poll(
      getAltitudePressure,
      {},
      config.Priority,
      (r) => show(r.hectopascals * 100),
      () => show(NaN),
    );
  },
});
