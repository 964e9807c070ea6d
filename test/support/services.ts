// Stand-ins for the services beside the daemon on a BMC. Each takes the result of `startBus()`, and
// has `stop()`, `start()` and `restart()`; it comes back under a new unique name with what it had.
import { connectBus } from '../../src/dbus/connection';
import { DBusError } from '../../src/dbus/errors';
import { Kind, writeMessage } from '../../src/dbus/message';
import { dbusInterface, fullName } from '../../src/dbus/schema';
import { ownerChanges, signals } from '../../src/dbus/standard';
import { ObjectStore } from '../../src/dbus/store';
import { isWithin } from '../../src/dbus/values';

const root = '/xyz/openbmc_project';

/** `serve(store, connection)` sets each life of the service up, before it takes its name. */
async function standIn({ address }, name, serve) {
  let connection;
  const service = {
    name,
    /** Resolves once the bus has passed on all that the service has said. */
    settle: async () => {
      await new Promise((resolve) => setImmediate(resolve));
      if (connection?.link.open) await connection.ask('GetId');
    },
    async start() {
      connection = await connectBus(address);
      await serve(new ObjectStore(connection), connection);
      await connection.requestName(name);
    },
    async stop() {
      if (connection?.link.open) await connection.ask('ReleaseName', name).catch(() => {});
      connection?.close();
    },
    async restart() {
      await service.stop();
      await service.start();
    },
  };
  await service.start();
  return service;
}

/** JSON holds NaN, the infinities and large integers as text. */
function fromJson(type, value) {
  if (Array.isArray(value) && /^a[dxt]$/.test(type))
    return value.map((one) => fromJson(type[1], one));
  if (typeof value !== 'string') return value;
  return type === 'd' ? Number(value) : /^[xt]$/.test(type) ? BigInt(value) : value;
}

/** Serves `objects`, which is path → interface → property → `{ type, value }`. */
export async function startObjectService(bus, name, manager, objects = {}) {
  const model = new Map();
  const rows = new Map();
  let store;

  const publish = (key, { path, interfaceName, properties }) => {
    const specs = Object.entries(properties).map(([property, { type, value }]) => [
      property,
      [type, fromJson(type, value)],
    ]);
    rows.get(key)?.remove();
    rows.set(key, store.add(path, dbusInterface(interfaceName, Object.fromEntries(specs))));
  };
  const put = (path, interfaces) => {
    for (const [interfaceName, properties] of Object.entries(structuredClone(interfaces))) {
      const key = `${path} ${fullName(interfaceName)}`;
      model.set(key, { path, interfaceName: fullName(interfaceName), properties });
      if (store) publish(key, model.get(key));
    }
  };

  for (const [path, interfaces] of Object.entries(objects)) put(path, interfaces);
  const service = await standIn(bus, name, (fresh) => {
    store = fresh;
    rows.clear();
    if (manager) store.addObjectManager(manager);
    for (const [key, entry] of model) publish(key, entry);
  });
  return {
    ...service,
    /** Adds interfaces to a path, or replaces them. */
    add(path, interfaces) {
      put(path, interfaces);
      return service.settle();
    },
    change(path, interfaceName, property, value) {
      const key = `${path} ${fullName(interfaceName)}`;
      const entry = model.get(key).properties[property];
      entry.value = value;
      rows.get(key).set(property, fromJson(entry.type, value));
      return service.settle();
    },
    /** Removes one interface, or the whole object. */
    remove(path, interfaceName?) {
      for (const [key, entry] of model) {
        if (entry.path !== path) continue;
        if (interfaceName && entry.interfaceName !== fullName(interfaceName)) continue;
        rows.get(key).remove();
        model.delete(key);
      }
      return service.settle();
    },
  };
}

export const startEntityManager = (bus, objects = {}) =>
  startObjectService(bus, fullName('~EntityManager'), `${root}/inventory`, objects);

/** The object that says whether MCTP discovery is done. */
export async function startMctpReadiness(bus, ready = true) {
  const manager = `${root}/state/configurableStateManager`;
  const state = (isReady) =>
    fullName(`~State.FeatureReady.States.${isReady ? 'Enabled' : 'Starting'}`);
  const service = await startObjectService(
    bus,
    fullName('~State.ConfigurableStateManager'),
    manager,
    {
      [`${manager}/MCTP`]: { '~State.FeatureReady': { State: { type: 's', value: state(ready) } } },
    },
  );
  const setReady = (isReady) =>
    service.change(`${manager}/MCTP`, '~State.FeatureReady', 'State', state(isReady));
  return { ...service, setReady };
}

const typed = (type, value) => ({ type, value });
const oldPath = ({ network = 0, eid }) => `${root}/mctp/${network}/${eid}`;
const newRoot = '/au/com/codeconstruct/mctp1';
const newPath = ({ network = 1, eid }) => `${newRoot}/networks/${network}/endpoints/${eid}`;
const medium = ({ medium = 'PCIe' }) => typed('s', fullName(`~MCTP.Endpoint.MediaTypes.${medium}`));
const binding = ({ binding = 'PCIe' }) => ({
  '~MCTP.Binding': { BindingType: typed('s', fullName(`~MCTP.Binding.BindingTypes.${binding}`)) },
});
const unixSocket = (socket, width) => ({
  '~Common.UnixSocket': {
    Type: typed(width, 5),
    Protocol: typed(width, 0),
    Address: typed('ay', [...Buffer.from(socket.startsWith('/') ? socket : `\0${socket}`)]),
  },
});
const connectivity = [
  'au.com.codeconstruct.MCTP.Endpoint1',
  'Connectivity',
  's',
  'Available',
  'Degraded',
];

/** `online` is the interface, property and type that say so, and its values for yes and no. */
const dialects = {
  nvidia: {
    name: '~MCTP.Control.PCIe',
    manager: `${root}/mctp`,
    path: oldPath,
    online: ['~Object.Enable', 'Enabled', 'b', true, false],
    endpoint: (endpoint) => ({
      EID: typed(endpoint.width ?? 'z', endpoint.eid),
      NetworkId: typed(endpoint.width ?? 'z', endpoint.network ?? 0),
      MediumType: medium(endpoint),
    }),
    others: (endpoint) => ({
      ...binding(endpoint),
      ...unixSocket(endpoint.socket ?? 'mctp-pcie-mux', endpoint.width ?? 'z'),
    }),
  },
  'nvidia-new': {
    name: 'au.com.codeconstruct.MCTP1',
    manager: newRoot,
    path: newPath,
    online: connectivity,
    endpoint: (endpoint) => ({
      LocalEID: typed('y', endpoint.localEid ?? 8),
      MediumType: medium(endpoint),
    }),
    others: (endpoint) => ({
      ...binding(endpoint),
      ...(endpoint.socket && unixSocket(endpoint.socket, 'u')),
    }),
  },
  'mctpd-1': {
    name: '~MCTP',
    manager: `${root}/mctp`,
    path: (endpoint) => oldPath({ network: 1, ...endpoint }),
    endpoint: ({ network = 1 }) => ({ NetworkId: typed('i', network) }),
  },
  'mctpd-2': {
    name: 'au.com.codeconstruct.MCTP1',
    manager: newRoot,
    path: newPath,
    online: connectivity,
  },
};

function endpointObject(dialect, endpoint) {
  const {
    eid,
    network = 1,
    uuid,
    messageTypes = [0, 0x7e],
    online = true,
    configuredBy,
  } = endpoint;
  const [name, property, type, yes, no] = dialect.online ?? [];
  const associations = [['configured_by', 'configures', configuredBy]];
  return {
    '~MCTP.Endpoint': {
      EID: typed('y', eid),
      NetworkId: typed('u', network),
      SupportedMessageTypes: typed('ay', messageTypes),
      ...dialect.endpoint?.(endpoint),
    },
    ...(uuid && { '~Common.UUID': { UUID: typed('s', uuid) } }),
    ...(name && { [name]: { [property]: typed(type, online ? yes : no) } }),
    ...(configuredBy && {
      '~Association.Definitions': { Associations: typed('a(sss)', associations) },
    }),
    ...dialect.others?.(endpoint),
  };
}

/**
 * An MCTP control daemon in one of the dialects above. An endpoint is `{ eid, uuid?, network?,
 * messageTypes?, online?, socket?, medium?, binding?, localEid?, configuredBy?, width? }`, where
 * `socket` is the demux socket's name. The options beside `dialect`, `name` and `endpoints` are
 * defaults for every endpoint.
 */
export async function startMctpControl(
  bus,
  { dialect: kind = 'nvidia', name = '', endpoints = [], ...defaults } = {},
) {
  const dialect = dialects[kind];
  const paths = new Map();
  const entry = (given) => {
    const endpoint = { ...defaults, ...given };
    paths.set(endpoint.eid, dialect.path(endpoint));
    return [dialect.path(endpoint), endpointObject(dialect, endpoint)];
  };
  const objects = Object.fromEntries(endpoints.map(entry));
  if (kind === 'mctpd-2') {
    const { network = 1, localEid = 8 } = defaults;
    const [path, local] = entry({ eid: localEid, messageTypes: [0] });
    objects[path] = local;
    objects[`${newRoot}/networks/${network}`] = {
      'au.com.codeconstruct.MCTP.Network1': { LocalEIDs: typed('ay', [localEid]) },
    };
  }
  const service = await startObjectService(
    bus,
    fullName(name || dialect.name),
    dialect.manager,
    objects,
  );
  return {
    ...service,
    addEndpoint: (endpoint) => service.add(...entry(endpoint)),
    removeEndpoint: (eid) => service.remove(paths.get(eid)),
    enableEndpoint(eid, online) {
      const [interfaceName, property, , yes, no] = dialect.online;
      return service.change(paths.get(eid), interfaceName, property, online ? yes : no);
    },
  };
}

/** Records each `Create` in `entries`, as `{ message, severity, data }`. */
export async function startLogService(bus) {
  const entries = [];
  const schema = dbusInterface('~Logging.Create', {}, { Create: 'ssa{ss}->' });
  const service = await standIn(bus, fullName('~Logging'), (store) => {
    store.addObjectManager(`${root}/logging`);
    store.add(`${root}/logging`, schema).onCall('Create', ([message, severity, data]) => {
      entries.push({ message, severity, data });
    });
  });
  return { ...service, entries };
}

const mapperInterface = dbusInterface(
  '~ObjectMapper',
  {},
  { GetSubTree: 'sias->a{sa{sas}}', GetSubTreePaths: 'sias->as', GetObject: 'sas->a{sas}' },
);

/** Like the real one, it introspects each service once and then follows its signals. */
function indexServices(connection, onRead) {
  const services = new Map();
  const captures = (xml, pattern) => Array.from(xml.matchAll(pattern), (match) => match[1]);
  const walk = async (service, path) => {
    const request = { interface: 'org.freedesktop.DBus.Introspectable', member: 'Introspect' };
    const [xml] = await connection
      .call({ ...request, destination: service.owner, path })
      .catch(() => ['']);
    service.paths.set(
      path,
      new Set([...(service.paths.get(path) ?? []), ...captures(xml, /<interface name="(.+?)"/g)]),
    );
    const children = captures(xml, /<node name="([^/"][^"]*)"/g);
    for (const child of children) await walk(service, `${path === '/' ? '' : path}/${child}`);
  };
  const track = (name, owner) => {
    if (!/^(xyz|com|au)\./.test(name) || owner === connection.uniqueName) return;
    if (!owner) return void services.delete(name);
    const service = { owner, paths: new Map() };
    services.set(name, service);
    service.read = walk(service, '/').then(() => onRead(name));
  };
  const follow = ({ interface: name, member }, apply) =>
    connection.subscribe({ interface: name, member }, ({ sender, body: [path, interfaces] }) => {
      for (const { paths } of [...services.values()].filter(({ owner }) => owner === sender)) {
        paths.set(path, new Set(apply([...(paths.get(path) ?? [])], interfaces)));
        if (paths.get(path).size === 0) paths.delete(path);
      }
    });
  follow(signals.added, (known, added) => [...known, ...Object.keys(added)]);
  follow(signals.removed, (known, removed) => known.filter((name) => !removed.includes(name)));
  connection.subscribe(ownerChanges, ({ body: [name, , owner] }) => track(name, owner));
  const listed = connection.ask('ListNames').then(async ([names]) => {
    for (const name of names) {
      await connection.ask('GetNameOwner', name).then(
        ([owner]) => track(name, owner),
        () => {},
      );
    }
  });
  return { services, listed };
}

/** The object mapper, without associations. An answer waits briefly for services being read. */
export function startMapper(bus) {
  const path = `${root}/object_mapper`;
  return standIn(bus, mapperInterface.name, async (store, connection) => {
    const { services, listed } = indexServices(connection, (name) => {
      const signal = {
        interface: `${mapperInterface.name}.Private`,
        member: 'IntrospectionComplete',
      };
      connection.link.send(writeMessage, {
        kind: Kind.signal,
        path,
        ...signal,
        signature: 's',
        body: [name],
      });
    });
    const find = async (call, accepts, wanted) => {
      const others = [...services.values()].filter(({ owner }) => owner !== call.sender);
      const patience = new Promise((resolve) => setTimeout(resolve, 2000).unref());
      await Promise.race([Promise.all(others.map(({ read }) => read)), patience]);
      const found = {};
      for (const [name, { paths }] of services) {
        for (const [at, interfaces] of paths) {
          if (!accepts(at) || (wanted.length && !wanted.some((one) => interfaces.has(one))))
            continue;
          (found[at] ??= {})[name] = [...interfaces].sort();
        }
      }
      return Object.fromEntries(Object.entries(found).sort(([a], [b]) => (a < b ? -1 : 1)));
    };
    const subTree = ([given, depth, wanted], call) => {
      const top = given.replace(/\/$/, '');
      const isNear = (at) => depth <= 0 || at.slice(top.length).split('/').length - 1 <= depth;
      return find(call, (at) => at !== top && isWithin(at, top || '/') && isNear(at), wanted);
    };
    const row = store.add(path, mapperInterface);
    row.onCall('GetSubTree', subTree);
    row.onCall('GetSubTreePaths', async (args, call) => Object.keys(await subTree(args, call)));
    row.onCall('GetObject', async ([object, wanted], call) => {
      const owners = (await find(call, (at) => at === object, wanted))[object];
      if (!owners) throw new DBusError(fullName('~Common.Error.ResourceNotFound'), object);
      return owners;
    });
    await listed;
  });
}
