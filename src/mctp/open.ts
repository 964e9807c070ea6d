import { messageOf, printable } from '../system/text';
import { longestSocketName } from '../system/unix-socket';
import { i2cAddresses, i2cBinding } from './bindings/i2c';
import { i3cBinding } from './bindings/i3c';
import { kcsBinding } from './bindings/kcs';
import { serialBinding } from './bindings/serial';
import { isUnicast } from './control/commands';
import { defaultDemuxAddress, demuxAddress, demuxSpec, demuxTransport } from './demux';
import { kernelSpec, kernelTransport } from './kernel';
import { defaultNetwork } from './kernel/socket';
import { type LinkSettings, LinkTransport } from './link';
import type { Binding } from './link/binding';
import { parseNumber, Settings } from './spec';
import type { Transport, TransportOptions } from './transport';

export { defaultDemuxAddress, demuxAddress, demuxSpec, kernelSpec };

/** A `--transport` value that has been checked. */
export interface TransportSpec {
  readonly kind: string;
  /** A `--transport` value too, and the same for every spelling of one socket. */
  readonly name: string;
  open(options: TransportOptions): Transport;
}

interface Kind {
  readonly usage: string;
  parse(argument: string | undefined): Omit<TransportSpec, 'kind'>;
}

/** A kind on which we carry MCTP ourselves. */
function link(usage: string, bindingOf: (settings: Settings) => Binding): Kind {
  return {
    usage,
    parse(argument = '') {
      const settings = new Settings(argument);
      const binding = bindingOf(settings);
      const owner = settings.choice('owner', ['yes', 'no']);
      const common: LinkSettings = {
        eid: settings.number('eid', 0, 254),
        assign: settings.number('assign', 8, 254),
        mtu: settings.number('mtu', 16, 250),
        owner: owner && owner === 'yes',
      };
      if (common.eid && !isUnicast(common.eid)) throw new Error('EIDs 1 to 7 are reserved');
      settings.finish();
      const name = printable(usage.replace(/:.*/, ':') + argument);
      return { name, open: (options) => new LinkTransport(name, binding, common, options) };
    },
  };
}

const kinds: Record<string, Kind> = {
  kernel: {
    usage: 'kernel[:NETWORK]',
    parse(argument = '0') {
      const network = parseNumber('the network', argument, 0, 2 ** 32 - 1) || defaultNetwork;
      return { name: kernelSpec(network), open: (options) => kernelTransport(network, options) };
    },
  },
  demux: {
    usage: 'demux[:NAME]',
    parse(argument) {
      const address = argument === undefined ? defaultDemuxAddress : demuxAddress(argument);
      if (address === '\0' || Buffer.byteLength(address) > longestSocketName) {
        throw new Error(`the name must have 1 to ${longestSocketName - 1} bytes`);
      }
      return { name: demuxSpec(address), open: (options) => demuxTransport(address, options) };
    },
  },
  serial: link('serial:DEVICE[,baud=N]', (settings) =>
    serialBinding(settings.target, settings.number('baud', 50, 20_000_000) ?? 115_200),
  ),
  i2c: link('i2c:BUS[,address=OWN][,peer=ADDRESS]...', (settings) => {
    const bus = parseNumber('the bus', settings.target.replace('/dev/i2c-', ''), 0, 0xffff);
    const address = settings.number('address', ...i2cAddresses) ?? 0x10;
    const peers = [...new Set(settings.numbers('peer', ...i2cAddresses))];
    if (peers.includes(address)) throw new Error('a peer has our own address');
    const queueBus = settings.number('parent', 0, 0xffff) ?? bus;
    return i2cBinding({ bus, address, peers, queueBus });
  }),
  i3c: link('i3c:DEVICE|0xPID', (settings) => {
    const { target } = settings;
    return i3cBinding({
      device: /^0x/i.test(target) ? parseNumber('the id', target, 1, 2 ** 48 - 1) : target,
      address: settings.number('address', 0x01, 0x7f),
      driverAddsPec: settings.choice('pec', ['software', 'driver']) === 'driver',
    });
  }),
  kcs: link('kcs:DEVICE', ({ target }) => kcsBinding(target)),
};

/** For a flag's help. */
export const transportUsage = Object.values(kinds)
  .map(({ usage }) => usage)
  .join(', ');

/** Checks a `--transport` value without opening anything. */
export function parseTransport(text: string): TransportSpec {
  const [kind = '', argument] = text.split(/:(.*)/s);
  const entry = Object.hasOwn(kinds, kind) ? kinds[kind] : undefined;
  if (!entry) throw new Error(`unknown transport "${printable(text)}". Use ${transportUsage}`);
  try {
    return { kind, ...entry.parse(argument) };
  } catch (error) {
    const problem = `bad transport "${printable(text)}": ${messageOf(error)}`;
    throw new Error(`${problem}. Use ${entry.usage}`, { cause: error });
  }
}

/** A link that is down is no error here: `report` and `ready` tell of that. */
export function openTransport(spec: TransportSpec | string, options: TransportOptions): Transport {
  return (typeof spec === 'string' ? parseTransport(spec) : spec).open(options);
}
