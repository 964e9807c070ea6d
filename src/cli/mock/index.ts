import { Option } from 'commander';
import { type Bus, connectBus } from '../../dbus/connection';
import { parseTransport, type TransportSpec, transportUsage } from '../../mctp/open';
import type { SimulatedDevice } from '../../sim/device';
import { publishEndpoints } from '../../sim/endpoints';
import { Terminus } from '../../sim/pldm/terminus';
import { messageOf, printable } from '../../system/text';
import { UsageError } from '../errors';
import { integer } from '../numbers';
import { printError } from '../output';
import type { Subcommand } from '../program';
import { promptClock as clock } from './clock';
import { publishControls } from './controls';
import { addDeviceFlags, type DeviceFlags, devicesOf } from './devices';
import { connect, socketOf } from './links';
import { addressed, type AddressedOrder, eventUsage, faultUsage } from './orders';
import { parseEvent, parseMisbehaviour } from './orders';

interface Flags extends DeviceFlags {
  readonly verbose?: boolean;
  readonly transport: TransportSpec;
  readonly dbus: boolean;
  readonly latency?: number;
  readonly misbehave?: AddressedOrder[];
  readonly event?: AddressedOrder[];
  readonly eventInterval?: number;
}

/** Leaves a subscriber the time to finish its set-up, in milliseconds. */
const eventDelay = 200;

const notify = (text: string): void => printError(`nsmMockupResponder: ${printable(text)}`);

function carryOut(orders: readonly AddressedOrder[], device: SimulatedDevice): void {
  for (const { eid = device.eid, order } of orders) if (eid === device.eid) order(device);
}

function instruct(devices: readonly SimulatedDevice[], flags: Flags): void {
  const { latency, misbehave = [], event: events = [], eventInterval } = flags;
  for (const { eid } of [...misbehave, ...events]) {
    if (eid !== undefined && !devices.some((device) => device.eid === eid)) {
      throw new UsageError(`no device has EID ${eid}`);
    }
  }
  if (eventInterval && events.length === 0) throw new UsageError('--event-interval needs --event');
  for (const device of devices) {
    device.latency = latency ?? device.latency;
    carryOut(misbehave, device);
    const sendEvents = (): void => carryOut(events, device);
    const timer = clock.timer(sendEvents);
    if (eventInterval) setInterval(sendEvents, eventInterval).unref();
    else device.onSubscribe = () => timer.after(eventDelay);
  }
}

/** The devices answer with or without a bus. Each service gets a connection, for the mapper's sake. */
async function offerOnBus(what: string, publish: (bus: Bus) => Promise<void>): Promise<void> {
  try {
    const bus = await connectBus();
    bus.onClose((cause) => notify(`${what} left D-Bus: ${cause.message}`));
    await publish(bus);
  } catch (error) {
    notify(`${what} are not on D-Bus: ${messageOf(error)}`);
  }
}

async function run(flags: Flags): Promise<void> {
  const { transport, verbose = false } = flags;
  const devices = devicesOf(flags, transport.kind === 'demux', clock);
  instruct(devices, flags);
  // A recording holds only NSM.
  const termini = flags.replay ? [] : devices.map((device) => new Terminus(device, clock));
  for (const terminus of termini) terminus.latency = flags.latency ?? 0;
  const responders = [...devices, ...termini];
  const disconnect = await connect(responders, { transport, verbose, clock, notify });
  process.on('exit', disconnect);
  for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => process.exit(0));

  const socket = socketOf(transport);
  if (flags.dbus) {
    await offerOnBus('the event methods', (bus) => publishControls(bus, devices));
    // On other links the daemon or mctpd finds the endpoints.
    if (socket)
      await offerOnBus('the endpoints', (bus) => publishEndpoints(bus, responders, socket));
  }
  const names = devices.map(({ type, instance, eid }) => `${type} ${instance} at EID ${eid}`);
  notify(`ready: ${names.join(', ')}`);
}

export const mock: Subcommand = {
  summary: 'Simulates NSM and PLDM devices: one, a whole board, or those of a recording.',
  define(command) {
    const transport = new Option('--transport <link>', transportUsage).argParser(parseTransport);
    command
      .option('-v, --verbose', 'print the bytes that are received and sent')
      .addOption(transport.default(parseTransport('demux'), 'demux'))
      .option('--no-dbus', 'publish nothing on D-Bus');
    addDeviceFlags(command);
    command
      .optionsGroup('Behaviour:')
      .option(
        '--latency <ms>',
        'how long each reply takes (default: 0, or as captured)',
        integer(0, 60_000),
      )
      .option('--misbehave <[eid:]fault[@command]>', faultUsage, addressed(parseMisbehaviour))
      .option(
        '--event <[eid:]name[:field=value,...]>',
        `sent after each subscription: ${eventUsage}`,
        addressed(parseEvent),
      )
      .option(
        '--event-interval <ms>',
        'send the events this often, subscribed or not',
        integer(1, 3_600_000),
      )
      .action(run);
  },
};
