// Lets a client send any command to any device, ahead of the polls.
import { logged } from '../../daemon/controls';
import type { Device, Identity } from '../../daemon/devices/device';
import type { Fleet } from '../../daemon/devices/fleet';
import { OfflineError } from '../../daemon/errors';
import { perDaemon } from '../../daemon/feature';
import { invalidArgument } from '../../dbus/errors';
import { dbusInterface, type Variant } from '../../dbus/schema';
import { DeviceError, deviceTypes } from '../../nsm/codes';
import { commandsOfType } from '../../nsm/command';
import { checkCompletion, encodeRequest } from '../../nsm/message';
import { findCommand } from '../../nsm/table';
import { hex } from '../../system/text';
import { bytes } from '../../wire';
import { answerInPlace } from './client-file';

const rawPath = '/xyz/openbmc_project/NSM/Raw';

const raw = dbusInterface('com.nvidia.Protocol.NSM.Raw', {}, { SendRequest: 'yybyyh->o' });
/** The same without a file, for nsmtool and busctl: the response is the status object's `Value`. */
const passthrough = dbusInterface('~NSM.Passthrough', {}, { Send: 'yyyyay->o' });

const lastMessageType = 6;
const longestData = { 1: 0xff, 2: 0xffff };

/** The device that records know by this identity, or else the one that has it. */
function find({ slots, members }: Fleet, { deviceType, instance }: Identity): Device | undefined {
  const configured = slots.find(
    ({ device, selector: { identity } }) =>
      device && identity?.deviceType === deviceType && identity.instance === instance,
  );
  const member = members.find(
    (each) => each.identity.deviceType === deviceType && each.instance === instance,
  );
  return (configured ?? member)?.device;
}

/** A response from its completion code on. A refusal is always that code and a 16-bit reason. */
function tailOf(response: Buffer): Buffer {
  try {
    return response.subarray(checkCompletion(response).offset - 1);
  } catch (error) {
    if (!(error instanceof DeviceError)) throw error;
    return Buffer.of(error.completionCode, error.reasonCode & 0xff, error.reasonCode >> 8);
  }
}

type Target = readonly [deviceType: number, instance: number, messageType: number, code: number];
type Exchange = (data: Buffer) => Promise<Buffer>;

export const rawCommands = perDaemon((scope) => {
  const { fleet, publisher } = scope.daemon;

  const start = (
    [deviceType, instance, messageType, code]: Target,
    isLongRunning: boolean,
    work: (exchange: Exchange, limit: number) => Promise<Variant>,
  ): string => {
    const device = find(fleet, { deviceType, instance });
    if (!device && deviceType > deviceTypes.EROT) {
      throw invalidArgument(`there is no device of type ${deviceType}`);
    }
    if (messageType > lastMessageType) throw invalidArgument(`${messageType} is no message type`);
    const { version = 1, longRunning = false } = findCommand(messageType, code) ?? {};
    const command = commandsOfType(messageType)(code, 'Raw', { request: { data: bytes() } });

    const exchange: Exchange = async (data) => {
      if (!device) throw invalidArgument(`device type ${deviceType} has no instance ${instance}`);
      if (device.state !== 'online') throw new OfflineError(`${device.name} is ${device.state}`);
      const request = encodeRequest({ ...command, version }, { data });
      return tailOf(await device.scheduler.call(request, isLongRunning || longRunning));
    };
    const what = `raw command ${messageType}/${hex(code)}`;
    return publisher.operations.start(() =>
      logged(scope, what, () => work(exchange, longestData[version])),
    );
  };

  scope
    .publish(rawPath, raw)
    .onCall('SendRequest', ([type, instance, isLongRunning, messageType, code, file], call) =>
      start([type, instance, messageType, code], isLongRunning, async (exchange, limit) => {
        await answerInPlace(call.keep(file), limit, exchange);
        return { signature: 'y', value: 0 };
      }),
    );
  scope.publish(rawPath, passthrough).onCall('Send', ([type, instance, messageType, code, data]) =>
    start([type, instance, messageType, code], false, async (exchange, limit) => {
      if (data.length > limit) throw invalidArgument(`the data has over ${limit} bytes`);
      return { signature: 'ay', value: await exchange(Buffer.from(data)) };
    }),
  );
});
