import type { Environment } from '../environment';
import { DiscoveryCounters } from './discovery';
import { PollingCounters } from './polling';

/** The progress counters of one EID. They outlive its endpoint. */
export class Counters {
  readonly polling: PollingCounters;
  readonly discovery: DiscoveryCounters;

  constructor(environment: Environment) {
    this.polling = new PollingCounters(environment);
    this.discovery = new DiscoveryCounters(environment.settings.discoveryCountersSize);
  }
}
