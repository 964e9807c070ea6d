import type { Transport } from '../mctp/transport';

/** The far end of a transport: all that a simulated device needs of it. */
export type Link = Pick<Transport, 'open'>;

/** Whatever answers one MCTP message type at one EID. Several types may share an EID. */
export interface Responder {
  readonly eid: number;
  readonly uuid: string;
  readonly messageType: number;
  attach(link: Link): void;
  /** Leaves its link, and forgets what it had yet to send. */
  detach(): void;
}

/** The BMC's usual EID. It stands in for the sender on links that do not name one. */
export const bmcEid = 8;
