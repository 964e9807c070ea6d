// Message type 3: sensors.
import { type Field, type Layout, type Value, s32, scaled, struct, u32, u64, u8 } from '../../wire';
import { type Samples, samples } from '../aggregate';
import { commandsOfType } from '../command';
import { celsius, watts } from '../units';

const command = commandsOfType(3);

interface PerSensor<R> {
  response: R;
  variants: { all: { when: { sensorId: number }; response: Field<Samples<Value<R>>> } };
}

/** A reading of one sensor. `.of.all` asks for every sensor at once, with id 0xFF. */
function perSensor<R extends Layout>(response: R): PerSensor<R> {
  const all = { when: { sensorId: 0xff }, response: samples(struct(response)) };
  return { response, variants: { all } };
}

export const getTemperature = command(0x00, 'GetTemperatureReading', {
  request: { sensorId: u8 },
  ...perSensor({ celsius }),
});

export const getThermalParameter = command(0x02, 'ReadThermalParameter', {
  request: { sensorId: u8 },
  ...perSensor({ celsius: s32 }),
});

export const getPower = command(0x03, 'GetCurrentPowerDraw', {
  request: { sensorId: u8, averagingInterval: u8 },
  ...perSensor({ watts }),
});

export const getPeakPower = command(0x04, 'GetMaxObservedPower', {
  request: { sensorId: u8, averagingInterval: u8 },
  ...perSensor({ watts }),
});

export const getEnergy = command(0x06, 'GetCurrentEnergyCount', {
  request: { sensorId: u8 },
  ...perSensor({ energy: u64 }),
});

export const getVoltage = command(0x0f, 'GetVoltage', {
  request: { sensorId: u8 },
  ...perSensor({ volts: scaled(u32, 1_000_000, 'V') }),
});

export const getAltitudePressure = command(0x6a, 'GetAltitudePressure', {
  response: { hectopascals: u32 },
});
