// Set-up commands are read-once polls, so they are sent again after every return and rediscovery.
import { byte, integer, listOf } from '../../daemon/config/keys';
import { feature, perDevice } from '../../daemon/feature';
import { setEventSources, setEventSubscription } from '../../nsm/commands/discovery';
import { rediscoveryEvent } from '../../nsm/events';

const ignore = (): void => undefined;

export const subscription = feature({
  types: ['NSM_EventSetting'],
  keys: { EventGenerationSetting: integer(0, 2) },
  build({ EventGenerationSetting: mode }, scope) {
    const replace = scope.replaceable();
    let subscribed: number | undefined;
    scope.followDevice((device) => {
      const receiverEid = device?.endpoint.localEid ?? scope.settings.localEid;
      if (receiverEid === subscribed) return;
      subscribed = receiverEid;
      replace((part) => part.poll(setEventSubscription, { mode, receiverEid }, 'static', ignore));
    });
  },
});

export const sources = feature({
  types: ['NSM_EventConfig'],
  keys: { MessageType: byte, SubscribedEventIDs: listOf(integer(0, 63)) },
  build({ MessageType: messageType, SubscribedEventIDs }, scope) {
    scope.poll(
      setEventSources,
      { messageType, eventIds: [...SubscribedEventIDs] },
      'static',
      ignore,
    );
  },
});

export const refresh = perDevice(({ device }, scope) => {
  scope.onEvent(rediscoveryEvent, () => device.rediscover());
});
