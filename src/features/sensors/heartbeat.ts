import { perDevice } from '../../daemon/feature';
import type { Command } from '../../nsm/command';
import * as nsm from '../../nsm/commands';

const { getTemperature, getPower, getEnergy, getVoltage, getAltitudePressure, ping } = nsm;
const isSensor = ({ messageType, code }: Command): boolean =>
  [getTemperature, getPower, getEnergy, getVoltage, getAltitudePressure].some(
    (sensor) => sensor.messageType === messageType && sensor.code === code,
  );

/** Only a request shows that a device is silent, so one whose sensors are all slow gets pings. */
export const heartbeat = perDevice(({ device }, scope) => {
  const follow = scope.whileListed((command: typeof ping, part) =>
    part.poll(command, {}, 'priority', () => undefined),
  );
  const update = (): void => {
    const polls = [...device.scheduler.queue.polls.values()].filter(
      ({ command, pace }) =>
        pace !== 'static' && command !== ping && device.capabilities.includes(command),
    );
    const isBusy = polls.some(({ pace }) => pace === 'priority');
    follow(!isBusy && polls.some(({ command }) => isSensor(command)) ? [ping] : []);
  };
  scope.onClose(device.changes.add(update));
  scope.watchRecords(update);
});
