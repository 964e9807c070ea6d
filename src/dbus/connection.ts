import { DBusError, disconnected, limitsExceeded, noReply, unknownObject } from './errors';
import { openBusSocket } from './handshake';
import { Call } from './call';
import { maxUnsolicitedSize } from './inbox';
import { Link } from './link';
import { matches, matchRule } from './match';
import type { Match } from './match';
import { Kind, writeMessage } from './message';
import type { Message } from './message';
import { closeAll } from './outbox';
import { busDriver, ownerChanges } from './standard';

export interface Request {
  readonly destination: string;
  readonly path: string;
  readonly interface: string;
  readonly member: string;
  readonly signature?: string;
  readonly body?: readonly unknown[];
  readonly flags?: number;
}

/** What answers the calls to a connection: an ObjectStore. */
export interface Server {
  answer(call: Call): void;
  /** Sends the signals that are due, as far as congestion allows. */
  announce(): void;
}

interface Subscription {
  readonly match: Match;
  readonly handler: (signal: Message) => void;
  sender: string | undefined;
}

const systemBus = 'unix:path=/run/dbus/system_bus_socket';
const defaultTimeout = 25_000;
/** In each direction. */
const maxPendingCalls = 4096;
const doNotQueue = 4;
const ownsName: unknown[] = [1, 4];

/** What it takes to read other services. */
export type Client = Pick<Bus, 'uniqueName' | 'ask' | 'callWith' | 'subscribe'>;

export class Bus {
  uniqueName = '';
  server: Server | undefined;
  readonly link: Link;
  /** How many calls to this connection wait for their reply. */
  unanswered = 0;
  /** How many of our calls have been made since the bus last kept up. */
  private heldBack = 0;
  private readonly pending = new Map<number, (outcome: Message | DBusError) => void>();
  private readonly subscriptions = new Set<Subscription>();
  private readonly closeListeners: ((cause: Error) => void)[] = [];

  constructor(socket: number) {
    this.link = new Link(socket, {
      receive: (message, oversized) => this.receive(message, oversized),
      beforeWrite: () => this.server?.announce(),
      closed: (cause) => this.closed(cause),
    });
  }

  /** Resolves to the reply's body. Descriptors in it are the caller's to close. */
  call(request: Request, timeout = defaultTimeout): Promise<unknown[]> {
    return this.callWith(request, (reply) => reply.takeBody(), timeout);
  }

  /** Like `call`, but `read` sees the reply before any later signal is handled. */
  callWith<T>(request: Request, read: (reply: Message) => T, timeout = defaultTimeout): Promise<T> {
    return new Promise((resolve, reject) => {
      if (!this.link.open) throw disconnected('The connection to D-Bus is closed');
      this.heldBack = this.link.outbox.congested ? this.heldBack + 1 : 0;
      if (Math.max(this.pending.size, this.heldBack) >= maxPendingCalls) {
        throw limitsExceeded(`${maxPendingCalls} calls are waiting for a reply already`);
      }
      const serial = this.link.send(writeMessage, { ...request, kind: Kind.call });
      const settle = (outcome: Message | DBusError): void => {
        if (!this.pending.delete(serial)) return;
        clearTimeout(timer);
        if (outcome instanceof DBusError) reject(outcome);
        // The executor runs at once, and turns what `read` throws into a rejection.
        else resolve(new Promise((done) => done(read(outcome))));
      };
      const expire = (): void =>
        settle(noReply(`${request.destination} did not answer ${request.member} in ${timeout} ms`));
      // The socket is read before an immediate runs, so a pause of this process is no timeout.
      const timer = setTimeout(() => setImmediate(expire), timeout);
      this.pending.set(serial, settle);
    });
  }

  /** Calls a method of the bus itself whose arguments are strings. */
  ask(member: string, ...body: string[]): Promise<unknown[]> {
    return this.call({ ...busDriver, member, signature: 's'.repeat(body.length), body });
  }

  /**
   * Hands other connections' signals to `handler`, which must read the body before it returns.
   * The match is in force before any later call from this connection arrives.
   */
  subscribe(match: Match, handler: (signal: Message) => void): () => void {
    const subscription = { match, handler, sender: match.sender };
    const stopFollowing = this.followSender(subscription);
    const change = (member: string): void => void this.ask(member, matchRule(match)).catch(ignore);
    this.subscriptions.add(subscription);
    change('AddMatch');
    return () => {
      if (!this.subscriptions.delete(subscription)) return;
      change('RemoveMatch');
      stopFollowing?.();
    };
  }

  /** Signals bear the unique name of their sender, which changes when a service restarts. */
  private followSender(subscription: Subscription): (() => void) | undefined {
    const name = subscription.sender;
    if (!name || name.startsWith(':') || name === busDriver.destination) return undefined;
    const follow = ({ body }: Message): void => {
      subscription.sender = (body.at(-1) as string) || name;
    };
    const stop = this.subscribe({ ...ownerChanges, arg0: name }, follow);
    const request = { ...busDriver, member: 'GetNameOwner', signature: 's', body: [name] };
    this.callWith(request, follow).catch(ignore);
    return stop;
  }

  async requestName(name: string): Promise<void> {
    const request = { member: 'RequestName', signature: 'su', body: [name, doNotQueue] };
    const [outcome] = await this.call({ ...busDriver, ...request });
    if (!ownsName.includes(outcome)) throw new Error(`another process owns the D-Bus name ${name}`);
  }

  /** Tells when the connection is lost, though not when `close` ends it. */
  onClose(listener: (cause: Error) => void): void {
    this.closeListeners.push(listener);
  }

  close(): void {
    this.link.close();
  }

  private closed(cause: Error | undefined): void {
    const error = disconnected(cause?.message ?? 'The connection to D-Bus is closed');
    for (const settle of this.pending.values()) settle(error);
    if (cause) for (const listener of this.closeListeners) listener(cause);
  }

  private receive(message: Message, oversized: boolean): void {
    if (message.kind === Kind.call) {
      this.answer(new Call(this, message), oversized);
      return;
    }
    if (message.kind !== Kind.signal) {
      this.pending.get(message.replySerial)?.(outcomeOf(message, oversized));
    } else if (!oversized && message.sender !== this.uniqueName) this.deliver(message);
    closeAll(message.descriptors);
  }

  private answer(call: Call, oversized: boolean): void {
    try {
      if (oversized) throw limitsExceeded(`A call may hold at most ${maxUnsolicitedSize} bytes`);
      if (this.unanswered > maxPendingCalls) {
        throw limitsExceeded(`${maxPendingCalls} calls are being answered already`);
      }
      if (!this.server) throw unknownObject('This connection has no objects');
      this.server.answer(call);
    } catch (error) {
      call.fail(error);
    }
  }

  private deliver(signal: Message): void {
    for (const subscription of [...this.subscriptions]) {
      const { match, handler, sender = signal.sender } = subscription;
      if (sender !== signal.sender || !this.subscriptions.has(subscription)) continue;
      if (matches(match, signal)) handler(signal);
    }
  }
}

export function ignore(): void {}

function outcomeOf(reply: Message, oversized: boolean): Message | DBusError {
  if (oversized) return limitsExceeded(`The reply from ${reply.sender} is too large`);
  if (reply.kind === Kind.reply) return reply;
  const text = reply.signature.startsWith('s') ? (reply.body[0] as string) : reply.errorName;
  return new DBusError(reply.errorName, text);
}

/** Connects to the system bus, or to the one at `address`. */
export async function connectBus(
  address = process.env.DBUS_SYSTEM_BUS_ADDRESS,
  timeLimit = defaultTimeout,
): Promise<Bus> {
  const bus = new Bus(await openBusSocket(address?.trim() ? address : systemBus, timeLimit));
  try {
    [bus.uniqueName] = (await bus.call({ ...busDriver, member: 'Hello' }, timeLimit)) as [string];
  } catch (error) {
    bus.close();
    throw error;
  }
  return bus;
}

/** How long a tool waits for the bus, or for a listing. Somebody is waiting at a prompt. */
export const toolPatience = 2000;
