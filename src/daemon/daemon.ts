import type { Bus } from '../dbus/connection';
import { ObjectStore } from '../dbus/store';
import { Builder } from './builder';
import { Catalogue } from './catalogue';
import { Fleet } from './devices/fleet';
import { Links } from './devices/links';
import type { Environment } from './environment';
import { EventLog } from './event-log';
import type { Feature } from './feature';
import { Publisher } from './publisher';
import type { Daemon } from './scope';

export const busName = 'xyz.openbmc_project.NSM';

export interface RunningDaemon extends Daemon {
  readonly links: Links;
  readonly builder: Builder;
  close(): void;
}

/** A daemon with no records and no endpoints yet: feed its `catalogue` and its `fleet`. */
export function createDaemon(
  bus: Bus,
  features: readonly Feature[],
  environment: Environment,
): RunningDaemon {
  const store = new ObjectStore(bus);
  const sensors = '/xyz/openbmc_project/sensors';
  // bmcweb asks the manager at `sensors`; clients of NVIDIA's nsmd find the sensors at the root.
  store.addObjectManager('/', { alsoLists: [sensors] });
  store.addObjectManager('/xyz/openbmc_project/inventory');
  store.addObjectManager(sensors);

  const links = new Links(environment);
  bus.link.expectsMore = () => links.isBusy;
  const fleet = new Fleet((endpoint) => links.connect(endpoint), environment);
  const publisher = new Publisher(store);
  const [catalogue, eventLog] = [new Catalogue(), new EventLog(bus, environment)];
  const daemon: Daemon = { ...environment, bus, fleet, publisher, catalogue, eventLog };
  const builder = new Builder(daemon, features);
  const close = (): void => {
    fleet.close();
    builder.close();
    links.close();
  };
  // The same object, since groups are kept by it.
  return Object.assign(daemon, { links, builder, close });
}
