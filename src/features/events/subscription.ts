// Set-up commands are read-once polls, so they are sent again after every return and rediscovery.
import { byte, integer, listOf, optional } from '../../daemon/config/keys';
import { feature, perDevice } from '../../daemon/feature';
import { GroupKind } from '../../daemon/groups';
import { setEventSources, setEventSubscription } from '../../nsm/commands/discovery';
import { rediscoveryEvent } from '../../nsm/events';

const ignore = (): void => undefined;

export const subscription = feature({
  types: ['NSM_EventSetting'],
  keys: { EventGenerationSetting: integer(0, 2) },
  build({ EventGenerationSetting: mode }, scope) {
    const subscribe = scope.whileListed((receiverEid: number, part) =>
      part.poll(setEventSubscription, { mode, receiverEid }, 'static', ignore),
    );
    scope.followDevice((device) =>
      subscribe([device?.endpoint.localEid ?? scope.settings.localEid]),
    );
  },
});

const wantedEvents = new GroupKind<number[]>();

export const sources = feature({
  types: ['NSM_EventConfig'],
  keys: { MessageType: byte, SubscribedEventIDs: optional(listOf(integer(0, 63)), []) },
  build({ MessageType: messageType, SubscribedEventIDs }, scope) {
    // The command replaces the whole mask, so each record asks for the events of them all.
    const meet = scope.whileListed((deviceName: string, part) => {
      const key = `${deviceName} ${messageType}`;
      const ask = part.whileListed((ids: string, own) => {
        const eventIds = JSON.parse(ids) as number[];
        own.poll(setEventSources, { messageType, eventIds }, 'static', ignore);
      });
      part.join(wantedEvents, key, [...SubscribedEventIDs]);
      part.watchGroup(wantedEvents, key, (lists) => ask([JSON.stringify([...lists].flat())]));
    });
    scope.followDevice((device) => meet(device ? [device.name] : []));
  },
});

export const refresh = perDevice(({ device }, scope) => {
  scope.onEvent(rediscoveryEvent, () => device.rediscover());
});
