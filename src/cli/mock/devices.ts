// Which devices the flags ask for.
import { type Command, Option } from 'commander';
import { largestCapture, looksLikeCapture, readCapture } from '../../mctp/pcap';
import { board, type Counts, slots } from '../../sim/board';
import { devicesInCapture } from '../../sim/capture';
import { SimulatedDevice } from '../../sim/device';
import { ModelledDevice } from '../../sim/model';
import type { ModelledType } from '../../sim/model/profiles';
import { parseRecording, type RecordedDevice } from '../../sim/recording';
import { replay } from '../../sim/replay';
import { varied } from '../../sim/vary';
import type { Clock } from '../../system/clock';
import { messageOf } from '../../system/text';
import { encode, uuid as uuidField } from '../../wire';
import { UsageError } from '../errors';
import { readLimited } from '../files';
import { matchName } from '../names';
import { byte, integer } from '../numbers';

const countFlags = {
  gpus: 'GPU',
  baseboards: 'Baseboard',
  switches: 'Switch',
  bridges: 'PCIeBridge',
  erots: 'EROT',
} as const;

export interface DeviceFlags extends Partial<Record<keyof typeof countFlags, number>> {
  readonly device?: ModelledType;
  readonly instanceId?: number;
  readonly eid?: number;
  readonly uuid?: string;
  readonly replay?: string;
  readonly vary?: boolean;
}

function parseUuid(text: string): string {
  encode(uuidField, text);
  return text.toLowerCase();
}

export function addDeviceFlags(command: Command): void {
  const types = Object.keys(slots);
  command
    .optionsGroup('One device:')
    .option('-d, --device <type>', `${types.join(', ')} (default: GPU)`, (text) =>
      matchName('device type', text, types),
    )
    .option('-i, --instanceId <n>', 'its instance number (default: 0)', byte)
    .option('-e, --eid <eid>', 'its MCTP endpoint id (default: the one it has on a board)', byte)
    .option('--uuid <uuid>', 'its MCTP UUID (default: made from the EID)', parseUuid)
    .optionsGroup('A whole board, which is the default:');
  for (const [flag, type] of Object.entries(countFlags)) {
    const { firstEid, usual, most } = slots[type];
    const help = `up to ${most}, with EIDs from ${firstEid} (default: ${usual})`;
    const option = new Option(`--${flag} <n>`, help).argParser(integer(0, most));
    command.addOption(option.conflicts(['device', 'instanceId', 'eid', 'uuid', 'replay']));
  }
  const replayOption = new Option(
    '--replay <file>',
    'answer as the devices of a capture or a recording did; -e picks one of them',
  );
  command
    .optionsGroup('A recording:')
    .addOption(replayOption.conflicts(['device', 'instanceId', 'uuid']))
    .option('--vary', 'change its temperature, power and energy on every request');
}

function readRecording(file: string): RecordedDevice[] {
  try {
    const bytes = readLimited(file, largestCapture);
    return looksLikeCapture(bytes)
      ? devicesInCapture(readCapture(bytes))
      : parseRecording(bytes.toString());
  } catch (cause) {
    throw new Error(`cannot replay ${file}: ${messageOf(cause)}`, { cause });
  }
}

/** `asBoard` says what to do when the flags ask for nothing. */
export function devicesOf(flags: DeviceFlags, asBoard: boolean, clock: Clock): SimulatedDevice[] {
  const { device, instanceId, eid, uuid } = flags;
  if (flags.replay !== undefined) {
    const recorded = readRecording(flags.replay).filter((one) => one.eid === (eid ?? one.eid));
    if (recorded.length === 0) throw new UsageError(`${flags.replay} has no device with that EID`);
    return recorded.map((one) => {
      const behaviour = replay(one.exchanges);
      const played = new SimulatedDevice(one, flags.vary ? varied(behaviour) : behaviour, clock);
      played.latency = one.latency ?? 0;
      return played;
    });
  }
  if (flags.vary)
    throw new UsageError('--vary needs --replay, since modelled readings move anyway');

  const counts: Counts = {};
  for (const [flag, type] of Object.entries(countFlags))
    counts[type] = flags[flag as keyof typeof countFlags];
  const isCounted = Object.keys(countFlags).some((flag) => flag in flags);
  if (isCounted || (asBoard && (device ?? instanceId ?? eid ?? uuid) === undefined)) {
    const devices = board(counts, clock);
    if (devices.length === 0) throw new UsageError('the board has no device');
    return devices;
  }
  const [type, instance] = [device ?? 'GPU', instanceId ?? 0];
  const { firstEid, most } = slots[type];
  return [
    new ModelledDevice({ type, instance, uuid, eid: eid ?? firstEid + (instance % most) }, clock),
  ];
}
