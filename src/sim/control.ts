import { controlMessageType } from '../mctp/control/commands';
import { answerControl } from '../mctp/control/responder';
import { systemClock } from '../system/clock';
import { Outbox } from './outbox';
import type { Link, Responder } from './responder';

/** Answers MCTP's control protocol for `eid`, on a link that does not do so itself. */
export function serveControl(link: Link, eid: number, responders: readonly Responder[]): void {
  const own = responders.filter((responder) => responder.eid === eid);
  const us = {
    get eid(): number {
      return eid;
    },
    // The socket routes by it, so Set Endpoint ID is rejected.
    set eid(_wanted: number) {},
    isBusOwner: false,
    uuid: () => own[0]?.uuid ?? '',
    messageTypes: () => [controlMessageType, ...own.map(({ messageType }) => messageType)],
    discover: () => undefined,
  };
  const channel = link.open(controlMessageType, (sender, request, tag) => {
    const response = answerControl(request, us);
    if (response) outbox.send(sender, response, tag);
  });
  const outbox: Outbox = new Outbox(channel, systemClock);
}
