import { assembly, networkAssembly } from './assembly';
import { baseboardParts } from './baseboard';
import { chassisParts } from './chassis';
import { powerSupply } from './power-supply';

export const chassis = [...chassisParts, ...baseboardParts, assembly, networkAssembly, powerSupply];
