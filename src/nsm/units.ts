// Quantities that several commands share.
import { orUnset, s32, scaled, u32, u8 } from '../wire';

export const celsius = scaled(s32, 256, '°C');
export const watts = scaled(u32, 1000, 'W');
export const wattsOrUnset = orUnset(watts, 4);
export const megahertz = scaled(u32, 1, 'MHz');
export const wholePercent = scaled(u8, 1, '%');
