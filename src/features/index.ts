// Every feature. Those that serve one record are built in this order.
import type { Feature } from '../daemon/feature';
import { instanceMappings } from './instance-mappings';
import { sensors } from './sensors';

// prettier-ignore
export const features: readonly Feature[] = [
  instanceMappings,
  sensors,
].flat();
