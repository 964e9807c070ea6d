// A capture: the recorder's ring, after what a replay needs from before it.
import { controlMessageType, getUuid, requestFlag } from '../../mctp/control/commands';
import { type CapturedMessage, writeCapture } from '../../mctp/pcap';
import { replyTag } from '../../mctp/transport';
import type { Command } from '../../nsm/command';
import { ping, queryDeviceIdentification } from '../../nsm/commands/discovery';
import { encodeRequest, encodeResponse, instanceIdOf, nsmMessageType } from '../../nsm/message';
import { publicLength } from '../../nsm/secrets';
import { encode } from '../../wire';
import type { RunningDaemon } from '../daemon';
import type { Device } from '../devices/device';
import { requestTag } from '../recorder';

type Recalled = Omit<CapturedMessage, 'localEid'>;

interface Exchange {
  readonly time: number;
  readonly request: Buffer;
  readonly response: Buffer;
}

function discoveryOf({ identity, identifiedAt: time }: Device): Exchange[] {
  const exchange = <R>(command: Command<object, R>, value: R): Exchange => {
    const request = encodeRequest(command, {});
    return { time, request, response: encodeResponse(command, request, value) };
  };
  return identity ? [exchange(ping, {}), exchange(queryDeviceIdentification, identity)] : [];
}

function slowPollsOf({ scheduler }: Device): Exchange[] {
  return [...scheduler.queue.polls.values()].flatMap(({ request, keptReply, repliedAt }) => {
    if (keptReply === undefined) return [];
    const start = Buffer.of(0x10, 0xde, instanceIdOf(request));
    const response = Buffer.concat([start, Buffer.from(keptReply, 'latin1')]);
    return { time: repliedAt, request, response };
  });
}

/** The control daemon asked this, and records may name a device by the answer. */
function uuidOf({ endpoint: { uuid }, identifiedAt: time }: Device): Exchange[] {
  if (!uuid || !/^[\da-f]{32}$/i.test(uuid.replaceAll('-', ''))) return [];
  const response = Buffer.of(0, getUuid.code, 0, ...encode(getUuid.response, { uuid }));
  return [{ time, request: Buffer.of(requestFlag, getUuid.code), response }];
}

function recall(device: Device, before: number): Recalled[] {
  const messagesOf = (messageType: number, { time, request, response }: Exchange): Recalled[] =>
    [request, response].map((message) => ({
      time,
      direction: message === request ? 'tx' : 'rx',
      eid: device.endpoint.eid,
      tag: message === request ? requestTag : replyTag(requestTag),
      messageType,
      body: messageType === nsmMessageType ? message.subarray(0, publicLength(message)) : message,
      size: message.length,
      recalled: true,
    }));
  const older = [...discoveryOf(device), ...slowPollsOf(device)].filter(
    ({ time }) => time < before,
  );
  return [
    ...uuidOf(device).flatMap((exchange) => messagesOf(controlMessageType, exchange)),
    ...older.flatMap((exchange) => messagesOf(nsmMessageType, exchange)),
  ];
}

export function captureOf({ links, fleet, clock, settings }: RunningDaemon): Buffer {
  const ring = links.recorder.messages().map((each) => ({ ...each, messageType: nsmMessageType }));
  const devices = [...fleet.devices.values()];
  const recalled = devices.flatMap((device) => recall(device, ring[0]?.time ?? Infinity));
  const localEids = new Map(devices.map(({ endpoint }) => [endpoint.eid, endpoint.localEid]));
  const epoch = Date.now() - clock.now();
  const messages = [...recalled, ...ring].map((message) => ({
    ...message,
    time: epoch + message.time,
    localEid: localEids.get(message.eid) ?? settings.localEid,
  }));
  return writeCapture(messages.sort((a, b) => a.time - b.time));
}
