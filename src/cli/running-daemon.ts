// How a tool asks the running nsmd.
import { type Status, statusInterface, statusObject } from '../daemon/status/interface';
import type { Bus, Request } from '../dbus/connection';
import { DBusError } from '../dbus/errors';
import { TransportError } from '../mctp/transport';

const patience = 10_000;

const explanations: Record<string, string | undefined> = {
  ServiceUnknown: `nsmd is not running: nothing owns ${statusObject.destination} on the bus`,
  NoReply: 'nsmd is on the bus, but does not answer',
  UnknownObject: "the running nsmd does not offer this: it may be NVIDIA's",
  UnknownInterface: "the running nsmd does not offer this: it may be NVIDIA's",
  UnknownMethod: "the running nsmd does not offer this: it may be NVIDIA's",
  AccessDenied: "the bus's policy does not let this user ask nsmd that. Run it as root",
};

/** Resolves to the first value of the reply. The path is the daemon's own, unless it is given. */
export async function askDaemon(
  bus: Bus,
  request: Omit<Request, 'destination' | 'path'> & { path?: string },
): Promise<unknown> {
  try {
    return (await bus.call({ ...statusObject, ...request }, patience))[0];
  } catch (cause) {
    const explanation = cause instanceof DBusError && explanations[cause.name.replace(/.*\./, '')];
    throw explanation ? new TransportError(explanation, { cause }) : cause;
  }
}

export async function readStatus(bus: Bus): Promise<Status> {
  const json = await askDaemon(bus, { interface: statusInterface.name, member: 'GetStatus' });
  return JSON.parse(json as string) as Status;
}
