import { dbusInterface, enumeration } from '../../dbus/schema';

export const countersRoot = '/xyz/openbmc_project/progress_counters';

export const countersInterface = dbusInterface(
  'com.nvidia.Dump.Counters',
  {
    CountersHeaders: 'as',
    CounterType: enumeration('com.nvidia.Dump.Counters.CounterType', 'UINT32'),
    Description: 's',
  },
  { GetFd: '->h' },
);
