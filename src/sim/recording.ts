// The file that `--replay` reads: JSON Lines, one device a line, with its messages in hex.
import { deviceTypes } from '../nsm/codes';
import { messageOf } from '../system/text';
import type { Identity } from './device';
import type { Exchange } from './replay';

export interface RecordedDevice extends Identity {
  readonly exchanges: readonly Exchange[];
  /** Of a typical reply, in milliseconds. Only a capture tells it. */
  readonly latency?: number;
}

const uuidPattern = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

function wrong(key: string, wanted: string): never {
  throw new Error(`"${key}" must be ${wanted}`);
}

const members = (value: unknown): Record<string, unknown> => Object(value) as Record<string, never>;

const byte = (key: string, value: unknown): number =>
  typeof value === 'number' && (value & 0xff) === value ? value : wrong(key, 'from 0 to 255');

const list = (key: string, value: unknown): unknown[] =>
  Array.isArray(value) ? value : wrong(key, 'a list');

const message = (key: string, value: unknown): Buffer =>
  typeof value === 'string' && value.length % 2 === 0 && /^[\da-f]+$/i.test(value)
    ? Buffer.from(value, 'hex')
    : wrong(key, 'bytes in hex');

function parseExchange(value: unknown): Exchange {
  const { request, response, events = [] } = members(value);
  return {
    request: message('request', request),
    response: response === undefined ? undefined : message('response', response),
    events: list('events', events).map((event) => message('events', event)),
  };
}

function parseDevice(line: string): RecordedDevice {
  const { eid, uuid, type, instance, exchanges } = members(JSON.parse(line));
  const types = Object.keys(deviceTypes) as Identity['type'][];
  return {
    eid: byte('eid', eid),
    uuid: typeof uuid === 'string' && uuidPattern.test(uuid) ? uuid : wrong('uuid', 'a UUID'),
    type: types.find((name) => name === type) ?? wrong('type', `one of ${types.join(', ')}`),
    instance: byte('instance', instance),
    exchanges: list('exchanges', exchanges).map(parseExchange),
  };
}

/** @throws an error that names the line and the key. */
export function parseRecording(text: string): RecordedDevice[] {
  const devices = text.split('\n').flatMap((line, index) => {
    try {
      return line.trim() ? [parseDevice(line.trim())] : [];
    } catch (cause) {
      throw new Error(`line ${index + 1}: ${messageOf(cause)}`, { cause });
    }
  });
  if (devices.length === 0) throw new Error('it holds no device');
  return devices;
}
