import * as table from '../../../nsm/commands';
import { deviceTypes } from '../../../nsm/codes';
import { allEvents } from '../../../nsm/events';
import type { Value } from '../../../wire';
import { lazily, type Part, range } from '../part';

export const discovery: Part = ({ device, commands, on }) => {
  on(table.queryDeviceIdentification, {
    deviceType: deviceTypes[device.type],
    instance: device.instance,
  });
  on(table.getDeviceCapabilities, { timestamps: 'epoch', inputBufferSize: 4096n });
  on(table.getSupportedMessageTypes, {
    messageTypes: commands.map(({ messageType }) => messageType),
  });
  on(table.getSupportedCommandCodes, ({ messageType }) => ({
    codes: commands
      .filter((command) => command.messageType === messageType)
      .map(({ code }) => code),
  }));
};

export const events: Part = ({ on, onWrite }) => {
  let receiverEid = 0;
  const sources = lazily(() => ({ eventIds: [] as number[] }));
  on(table.getSupportedEventSources, ({ messageType }) => ({
    eventIds: allEvents.filter((event) => event.messageType === messageType).map(({ id }) => id),
  }));
  onWrite(
    table.setEventSources,
    ({ messageType, eventIds }) => (sources(messageType).eventIds = eventIds),
  );
  on(table.getEventSources, ({ messageType }) => sources(messageType));
  onWrite(table.setEventSubscription, (request) => ({ receiverEid } = request));
  on(table.getEventSubscription, () => ({ receiverEid }));
  on(table.configureEventAcknowledgement, ({ eventIds }) => ({ eventIds }));
};

type Lines = Value<typeof table.getGpioState.response>;

export const gpio: Part = ({ on }) => {
  const high = new Set<number>();
  const read = ({ offset, lineCount }: Omit<Lines, 'high'>): Lines => ({
    offset,
    lineCount,
    high: range(lineCount).filter((line) => high.has(offset + line)),
  });
  on(table.getGpioState, read);
  on(table.setGpioState, (request) => {
    const wanted = new Set(request.high);
    for (const line of range(request.lineCount)) {
      high[wanted.has(line) ? 'add' : 'delete'](request.offset + line);
    }
    return read(request);
  });
};
