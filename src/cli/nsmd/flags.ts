import { Command, InvalidArgumentError, Option } from 'commander';
import { version } from '../../../package.json';
import { defaultSettings, type LogLevel, logLevels, type Settings } from '../../daemon/settings';
import { parseTransport, transportUsage } from '../../mctp/open';
import { messageOf } from '../../system/text';

export interface Flags {
  readonly config: string | undefined;
  readonly eids: readonly number[];
  readonly transports: readonly string[];
  readonly logLevel: LogLevel;
  readonly settings: Settings;
}

const day = 86_400_000;
const mebibyte = 2 ** 20;

function whole(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = /^(\d+|0x[\da-f]+)$/i.test(text.trim()) ? Number(text) : NaN;
    if (value >= min && value <= max) return value;
    throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
  };
}

const eid = whole(1, 254);

function number(flag: string, help: string, min = 1, max = day): Option {
  return new Option(flag, help).argParser(whole(min, max));
}

/** The names are those of NVIDIA's build options. */
const settingFlags: Record<keyof Settings, Option> = {
  auto: new Option('--auto', 'configure each device that no record names from what it supports'),
  priorityInterval: number('--sensor-polling-time <ms>', 'period of priority readings', 5),
  gpmInterval: number('--sensor-polling-time-gpm <ms>', 'period of GPM metrics'),
  longRunningInterval: number(
    '--sensor-polling-time-long-running <ms>',
    'period of long-running reads',
  ),
  roundRobinInterval: number('--rr-refresh-limit <ms>', 'period of all other readings'),
  priorityMargin: number(
    '--allowed-buffer-in-ms-for-polling <ms>',
    'time kept free before a priority pass',
    0,
  ),
  responseTimeout: number('--response-time-out <ms>', 'time allowed for a reply'),
  longRunningTimeout: number(
    '--response-time-out-long-running <ms>',
    'time allowed for a long-running result',
  ),
  pingTimeout: number('--ping-time-out <ms>', 'time allowed for the ping after a lost reply'),
  retries: number(
    '--number-of-request-retries <count>',
    'retries before an ignored poll loses its values',
    0,
    100,
  ),
  localEid: new Option(
    '--local-eid <eid>',
    'our EID, where the control daemon publishes none',
  ).argParser(eid),
  gpusPerModule: number(
    '--num-gpu-per-module <count>',
    'GPUs that share a module power limit',
    1,
    255,
  ),
  energyUnit: new Option('--energy-unit <unit>', 'the unit in which devices count energy').choices([
    'J',
    'mJ',
  ]),
  resetMetrics: new Option('--no-reset-metrics', 'do not poll or publish reset counters'),
  systemGuid: new Option('--no-system-guid', 'do not read, set or publish the system GUID'),
  pollingCountersSize: number(
    '--sensor-progress-counters-memfd-size <bytes>',
    "room for a device's polling counters",
    52,
    mebibyte,
  ),
  discoveryCountersSize: number(
    '--discovery-progress-counters-memfd-size <bytes>',
    "room for a device's discovery counters",
    30,
    mebibyte,
  ),
  countsPerRow: number(
    '--sensor-progress-counters-dump-count-threshold <count>',
    'counts that end a row of polling counters; 0 for no limit',
    0,
    2 ** 32 - 1,
  ),
  microsecondsPerRow: number(
    '--sensor-progress-counters-dump-time-threshold <us>',
    'microseconds that end such a row; 0 for no limit',
    0,
    Number.MAX_SAFE_INTEGER,
  ),
  recorderSize: number(
    '--flight-recorder-size <bytes>',
    'room for the latest messages',
    4096,
    4 * mebibyte,
  ),
  acceleratorDbus: new Option('--accelerator-dbus', 'publish Item.Accelerator for each processor'),
};

function addTransport(text: string, earlier: string[] = []): string[] {
  try {
    return [...new Set([...earlier, parseTransport(text).name])];
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

function addEids(text: string, earlier: number[] = []): number[] {
  return [...new Set([...earlier, ...text.split(',').map(eid)])];
}

/** Exits on `--help`, `--version` and bad flags. */
export function parseFlags(argv: readonly string[]): Flags {
  const program = new Command('nsmd')
    .description('Polls NVIDIA devices over MCTP and publishes them on D-Bus.')
    .version(version)
    .option('--config <dir>', "read Entity Manager's JSON files from here, instead of asking it")
    .option('--eid <list>', 'endpoints that no control daemon announces, such as 30,31', addEids)
    .option(
      '--transport <spec>',
      `how to reach devices (repeatable): ${transportUsage}`,
      addTransport,
    )
    .addOption(
      new Option('--log-level <level>', 'the least that is logged')
        .choices(logLevels)
        .default('info'),
    );
  const entries = Object.entries(settingFlags) as [keyof Settings, Option][];
  for (const [name, option] of entries) {
    program.addOption(option.negate ? option : option.default(defaultSettings[name]));
  }

  const given = program
    .parse(argv)
    .opts<Pick<Flags, 'config' | 'logLevel'> & { eid?: number[]; transport?: string[] }>();
  const values = entries.map(([name, option]): unknown[] => [
    name,
    program.getOptionValue(option.attributeName()),
  ]);
  return {
    config: given.config,
    eids: given.eid ?? [],
    transports: given.transport ?? [],
    logLevel: given.logLevel,
    settings: Object.fromEntries(values) as Settings,
  };
}
