// Every feature. Those that serve one record are built in this order.
import type { Feature } from '../daemon/feature';
import { chassis } from './chassis';
import { auto } from './auto';
import { events } from './events';
import { fruDevice } from './fru-device';
import { readiness } from './readiness';
import { diagnostics } from './diagnostics';
import { firmware } from './firmware';
import { gpm } from './gpm';
import { instanceMappings } from './instance-mappings';
import { pcie } from './pcie';
import { ports } from './ports';
import { memory } from './memory';
import { powerCaps } from './power';
import { processors } from './processor';
import { progressCounters } from './progress-counters';
import { sensors } from './sensors';
import { software } from './software';
import { switches } from './switch';

// prettier-ignore
export const features: readonly Feature[] = [
  instanceMappings,
  sensors,
  powerCaps,
  processors,
  memory,
  gpm,
  chassis,
  pcie,
  ports,
  switches,
  software,
  events,
  fruDevice,
  readiness,
  progressCounters,
  auto,
  firmware,
  diagnostics,
].flat();
