import { labels } from '../style';

export const sensorStates = labels(`
  0 Sensor Unknown|Sensor Normal|Sensor Warning|Sensor Critical|Sensor Fatal|Sensor Lower Warning
  6 Sensor Lower Critical|Sensor Lower Fatal|Sensor Upper Warning|Sensor Upper Critical
  10 Sensor Upper Fatal
`);

export const sensorOperation = labels(`
  0 Sensor Enabled|Sensor Disabled|Sensor Unavailable|Sensor Status Unknown|Sensor Failed
  5 Sensor Sensor Initializing|Sensor Shutting down|Sensor Intest
`);

export const sensorEvents = labels(`
  0 Sensor No Event Generation|Sensor Events Disabled|Sensor Events Enabled
  3 Sensor Op Events Only Enabled|Sensor State Events Only Enabled
`);

export const effecterOperation = labels(`
  0 Effecter Enabled Update Pending|Effecter Enabled No Update Pending|Effecter Disabled
  3 Effecter Unavailable|Effecter Status Unknown|Effecter Failed|Effecter Initializing
  7 Effecter Shutting Down|Effecter In Test
`);
