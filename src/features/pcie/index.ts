import { deviceParts } from './device';
import { fpgaPort, gpuPort, networkPort } from './ports';
import { retimerParts } from './retimer';
import { slot } from './slot';

export const pcie = [...deviceParts, slot, gpuPort, fpgaPort, networkPort, ...retimerParts];
