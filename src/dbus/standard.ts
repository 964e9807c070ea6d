import { dbusInterface } from './schema';

/** The bus itself, as the target of a call. */
export const busDriver = {
  destination: 'org.freedesktop.DBus',
  path: '/org/freedesktop/DBus',
  interface: 'org.freedesktop.DBus',
} as const;

export const ownerChanges = {
  sender: busDriver.destination,
  interface: busDriver.interface,
  member: 'NameOwnerChanged',
} as const;

export const peer = dbusInterface(
  'org.freedesktop.DBus.Peer',
  {},
  { Ping: '->', GetMachineId: '->s' },
);

export const introspectable = dbusInterface(
  'org.freedesktop.DBus.Introspectable',
  {},
  { Introspect: '->s' },
);

export const properties = dbusInterface(
  'org.freedesktop.DBus.Properties',
  {},
  { Get: 'ss->v', GetAll: 's->a{sv}', Set: 'ssv->' },
);

export const objectManager = dbusInterface(
  'org.freedesktop.DBus.ObjectManager',
  {},
  { GetManagedObjects: '->a{oa{sa{sv}}}' },
);

/** The interfaces that every object has. */
export const everywhere = [peer, introspectable, properties];

/** The signals of these interfaces, as the headers that announce them. */
export const signals = {
  changed: { interface: properties.name, member: 'PropertiesChanged', signature: 'sa{sv}as' },
  added: { interface: objectManager.name, member: 'InterfacesAdded', signature: 'oa{sa{sv}}' },
  removed: { interface: objectManager.name, member: 'InterfacesRemoved', signature: 'oas' },
} as const;
