/** What NVIDIA's nsmd fixes at build time. Times are in milliseconds. */
export interface Settings {
  readonly priorityInterval: number;
  readonly gpmInterval: number;
  readonly longRunningInterval: number;
  readonly roundRobinInterval: number;
  /** No other poll starts this close to the next priority pass. */
  readonly priorityMargin: number;
  readonly responseTimeout: number;
  readonly longRunningTimeout: number;
  readonly pingTimeout: number;
  readonly retries: number;
  /** Where the control daemon publishes none. */
  readonly localEid: number;
  readonly gpusPerModule: number;
  readonly energyUnit: 'J' | 'mJ';
  readonly resetMetrics: boolean;
  readonly systemGuid: boolean;
  /** Whether a GPU's `Item.Accelerator` is ours to publish, and not Entity Manager's. */
  readonly acceleratorDbus: boolean;
  /** Devices that no record names are configured from what they support. */
  readonly auto: boolean;
  /** The sizes are in bytes. A threshold of 0 is never reached. */
  readonly pollingCountersSize: number;
  readonly discoveryCountersSize: number;
  readonly countsPerRow: number;
  readonly microsecondsPerRow: number;
  readonly recorderSize: number;
}

export const defaultSettings: Settings = {
  priorityInterval: 150,
  gpmInterval: 1000,
  longRunningInterval: 10_000,
  roundRobinInterval: 30_000,
  priorityMargin: 20,
  responseTimeout: 2000,
  longRunningTimeout: 3000,
  pingTimeout: 300,
  retries: 2,
  localEid: 8,
  gpusPerModule: 2,
  energyUnit: 'J',
  resetMetrics: true,
  systemGuid: true,
  acceleratorDbus: false,
  auto: false,
  pollingCountersSize: 65_536,
  discoveryCountersSize: 80_640,
  countsPerRow: 100_000,
  microsecondsPerRow: 600_000_000,
  recorderSize: 262_144,
};

export const logLevels = ['debug', 'info', 'warn', 'error', 'silent'] as const;
export type LogLevel = (typeof logLevels)[number];
