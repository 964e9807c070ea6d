// Turns a capture into the devices that `--replay` plays.
import { controlMessageType, getUuid } from '../mctp/control/commands';
import { type CapturedMessage, largestCapture } from '../mctp/pcap';
import { nameOf } from '../mctp/refusal';
import { defaultTimeouts } from '../nsm/client';
import { deviceTypes } from '../nsm/codes';
import { queryDeviceIdentification } from '../nsm/commands/discovery';
import * as nsm from '../nsm/message';
import { decode } from '../wire';
import { keyOf, keyOfRequest } from './answers';
import type { Identity } from './device';
import { uuidOf } from './model';
import type { RecordedDevice } from './recording';

interface Exchange {
  readonly request: Buffer;
  readonly sentAt: number;
  readonly events: Buffer[];
  response?: Buffer;
  latency?: number;
}

function exchangesOf(messages: readonly CapturedMessage[]): Exchange[] {
  const all: Exchange[] = [];
  const byId = new Map<number, Exchange>();
  let lastAnswered: Exchange | undefined;
  for (const { body: kept, size, time, direction, recalled } of messages) {
    // What the capture left out of a device's message is played as zeros.
    const body = direction === 'rx' && kept.length < size ? Buffer.concat([kept], size) : kept;
    const kind = nsm.kindOf(body);
    if (kind === 'request' && direction === 'tx') {
      const exchange = { request: body, sentAt: time, events: [] };
      all.push(exchange);
      byId.set(nsm.instanceIdOf(body), exchange);
    } else if (kind === 'response') {
      const exchange = byId.get(nsm.instanceIdOf(body));
      if (!exchange || exchange.response || !nsm.nsmProtocol.answers(exchange.request, body))
        continue;
      exchange.response = body;
      if (!recalled) exchange.latency = time - exchange.sentAt;
      lastAnswered = exchange;
    } else if (kind === 'event') {
      const asked = [...byId.values()].find(({ request }) => nsm.isResultOf(request, body));
      const isResult = nsm.isResult({ messageType: nsm.messageTypeOf(body), id: body[6] ?? 0 });
      (isResult ? asked : lastAnswered)?.events.push(body);
    }
  }
  return all;
}

/** What was still under way when the capture was taken is no fault of the device's. */
function finished(exchanges: readonly Exchange[], end: number): Exchange[] {
  return exchanges.filter(({ response, events, sentAt }, index) => {
    if (!response) return index < exchanges.length - 1 || !exchanges[index - 1]?.response;
    const isAwaited = nsm.isAccepted(response) && events.length === 0;
    return !isAwaited || end - sentAt > defaultTimeouts.longRunning;
  });
}

/** A request's last reply is played for good, and an event that followed it should not be. */
function withEventsOnce(exchange: Exchange): Exchange[] {
  const events = exchange.events.filter((event) => nsm.isResultOf(exchange.request, event));
  return events.length < exchange.events.length ? [exchange, { ...exchange, events }] : [exchange];
}

/** One that never said is called a GPU; what it answers is in its exchanges all the same. */
function identityIn(exchanges: readonly Exchange[]): Pick<Identity, 'type' | 'instance'> {
  const { response } =
    exchanges.findLast(
      ({ request, response }) =>
        keyOfRequest(request) === keyOf(queryDeviceIdentification) && response?.[6] === 0,
    ) ?? {};
  const [deviceType = 0, instance = 0] = response?.subarray(11) ?? [];
  return { type: (nameOf(deviceTypes, deviceType) ?? 'GPU') as Identity['type'], instance };
}

function uuidIn(messages: readonly CapturedMessage[]): string | undefined {
  const found = messages.findLast(
    ({ messageType, body }) =>
      messageType === controlMessageType && body[1] === getUuid.code && body.length === 19,
  );
  return found && decode(getUuid.response, found.body.subarray(3)).uuid;
}

export function devicesInCapture(messages: readonly CapturedMessage[]): RecordedDevice[] {
  if (messages.reduce((total, { size }) => total + size, 0) > largestCapture) {
    throw new Error(`its messages claim more than ${largestCapture >> 20} MiB`);
  }
  const end = messages.at(-1)?.time ?? 0;
  const devices = [...new Set(messages.map(({ eid }) => eid))].flatMap((eid) => {
    const own = messages.filter((message) => message.eid === eid);
    const all = exchangesOf(own.filter(({ messageType }) => messageType === nsm.nsmMessageType));
    const exchanges = finished(all, end).flatMap(withEventsOnce);
    if (all.length === 0) return [];
    const latencies = exchanges.flatMap(({ latency }) => latency ?? []).sort((a, b) => a - b);
    const latency = Math.floor(latencies[latencies.length >> 1] ?? 0);
    return { eid, uuid: uuidIn(own) ?? uuidOf(eid), ...identityIn(exchanges), latency, exchanges };
  });
  if (devices.length === 0) throw new Error('it holds no NSM request');
  return devices.sort((a, b) => a.eid - b.eid);
}
