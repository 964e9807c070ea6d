import { messageOf, printable } from '../system/text';
import { longestSocketName } from '../system/unix-socket';
import { defaultDemuxAddress, demuxAddress, demuxSpec, demuxTransport } from './demux';
import { kernelSpec, kernelTransport } from './kernel';
import { defaultNetwork } from './kernel/socket';
import { parseNumber } from './spec';
import type { Transport, TransportOptions } from './transport';

export { defaultDemuxAddress, demuxAddress, demuxSpec, kernelSpec };

/** A `--transport` value that has been checked. */
export interface TransportSpec {
  readonly kind: string;
  /** The same for every spelling of one socket. */
  readonly name: string;
  open(options: TransportOptions): Transport;
}

interface Kind {
  readonly usage: string;
  parse(argument: string | undefined): Omit<TransportSpec, 'kind'>;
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
