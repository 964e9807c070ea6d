// A record's `UUID` key, which says which device the record is about.
import { ConfigError, type Key, text } from '../config/keys';
import type { ConfigRecord } from '../config/record';
import type { Identity } from './device';
import type { Endpoint } from './endpoint';

/** An identified device. */
export interface Candidate {
  readonly endpoint: Endpoint;
  readonly identity: Identity;
  /** Its instance number after the mappings. */
  readonly instance: number;
}

export interface Selector {
  /** Equal for selectors that mean the same. */
  readonly text: string;
  /** Known from the text, unless that is an MCTP UUID. */
  readonly identity: Identity | undefined;
  matches(candidate: Candidate): boolean;
}

const properties = new Map<string, (candidate: Candidate) => string | number | undefined>([
  ['NSM_DEVICE_INSTANCE_NUMBER', ({ identity }) => identity.instance],
  ['MCTP_EID', ({ endpoint }) => endpoint.eid],
  ['MCTP_UUID', ({ endpoint }) => endpoint.uuid],
  ['MCTP_ASSOCIATION', ({ endpoint }) => endpoint.configuredBy],
]);

export function isSameValue(a: string | number | undefined, b: string | number): boolean {
  return typeof a === 'number' ? a === Number(b) : a?.toLowerCase() === String(b).toLowerCase();
}

function parse(raw: string): Selector {
  if (/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(raw)) {
    const matches: Selector['matches'] = ({ endpoint }) => isSameValue(endpoint.uuid, raw);
    return { text: raw.toLowerCase(), identity: undefined, matches };
  }
  const [, type, number, property, values] = /^STATIC:(\d+):(\d+)(?::(\w+):(.+))?$/.exec(raw) ?? [];
  const read = property === undefined ? undefined : properties.get(property);
  if (!(Number(type) <= 0xffff && Number(number) <= 0xff) || (property && !read)) {
    const form = `STATIC:type:instance[:${[...properties.keys()].join('|')}:value]`;
    throw new ConfigError(
      `must be an MCTP UUID or ${form}, not ${JSON.stringify(raw.slice(0, 60))}`,
    );
  }
  // The high byte is a role, which only the configuration knows.
  const identity = { deviceType: Number(type) & 0xff, instance: Number(number) };
  const wanted = values?.split(':') ?? [];
  return {
    text: read ? raw : `STATIC:${identity.deviceType}:${identity.instance}`,
    identity,
    matches: (candidate) =>
      candidate.identity.deviceType === identity.deviceType &&
      (read
        ? wanted.some((value) => isSameValue(read(candidate), value))
        : candidate.instance === identity.instance),
  };
}

export const selector: Key<Selector> = {
  shape: text.shape,
  parse: (raw) => parse(text.parse(raw).trim()),
};

/** Whether a record's `UUID` names the device. */
export function isAbout({ values }: ConfigRecord, candidate: Candidate): boolean {
  try {
    return typeof values.UUID === 'string' && selector.parse(values.UUID).matches(candidate);
  } catch {
    return false;
  }
}
