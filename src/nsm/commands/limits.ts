// Message type 3: limits on power and clocks.
import { bool, enumeration, u32, u8 } from '../../wire';
import { commandsOfType } from '../command';
import { megahertz, watts, wattsOrUnset, wholePercent } from '../units';

const command = commandsOfType(3);

const scope = enumeration(u32, { device: 0, module: 1 });
/** With `default`, the device ignores the value that follows. */
const change = { action: enumeration(u8, { set: 0, default: 1 }), persistent: bool };

export const getPowerLimits = command(0x07, 'GetPowerLimit', {
  request: { scope },
  response: { persistent: wattsOrUnset, oneShot: wattsOrUnset, enforced: wattsOrUnset },
});

export const setPowerLimit = command(0x08, 'SetPowerLimit', {
  request: { scope, ...change, watts },
});

export const getEdppScaling = command(0x09, 'GetEDPpScalingFactors', {
  response: { persistent: wholePercent, oneShot: wholePercent, enforced: wholePercent },
});

export const setEdppScaling = command(0x0a, 'SetEDPpScalingFactors', {
  request: { ...change, percent: wholePercent },
});

const clock = enumeration(u8, { graphics: 0, memory: 1 });

export const getClockFrequency = command(0x0b, 'GetCurrClockFreq', {
  request: { clock },
  response: { megahertz },
});

export const setClockLimit = command(0x10, 'SetClockLimit', {
  request: {
    clock,
    action: enumeration(u8, { set: 1, clear: 3 }, 'open'),
    min: megahertz,
    max: megahertz,
  },
});

export const getClockLimit = command(0x11, 'GetClockLimit', {
  request: { clock },
  response: {
    requestedMin: megahertz,
    requestedMax: megahertz,
    presentMin: megahertz,
    presentMax: megahertz,
  },
});
