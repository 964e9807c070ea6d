import { type Bus, connectBus, toolPatience } from '../dbus/connection';
import { TransportError } from '../mctp/transport';
import { messageOf } from '../system/text';

/** Connects a tool to the system bus for as long as `use` takes. */
export async function withBus<T>(use: (bus: Bus) => Promise<T>): Promise<T> {
  const bus = await connectBus(undefined, toolPatience).catch((cause: unknown) => {
    throw new TransportError(messageOf(cause), { cause });
  });
  return use(bus).finally(() => bus.close());
}
