import { daemonIds } from '../../mctp/instance-ids';
import { openTransport } from '../../mctp/open';
import { Requester } from '../../mctp/requester';
import type { Transport } from '../../mctp/transport';
import { NsmClient } from '../../nsm/client';
import { nsmProtocol } from '../../nsm/message';
import type { Environment } from '../environment';
import { Recorder } from '../recorder';
import { Troubles } from '../troubles';
import type { Endpoint } from './endpoint';

/** One connection for each transport that an endpoint names. */
export class Links {
  readonly recorder: Recorder;
  /** By transport: why it is down, if it is. */
  readonly problems = new Map<string, string | undefined>();
  private readonly requesters = new Map<string, Requester>();

  constructor(private readonly environment: Environment) {
    this.recorder = new Recorder(environment.settings.recorderSize, environment.clock);
  }

  /** Some device has yet to reply. */
  get isBusy(): boolean {
    for (const requester of this.requesters.values()) if (requester.inFlight > 0) return true;
    return false;
  }

  transport(name: string): Transport {
    return this.requester(name).transport;
  }

  connect({ transport, eid }: Endpoint): NsmClient {
    const { responseTimeout, longRunningTimeout } = this.environment.settings;
    const timeouts = { response: responseTimeout, longRunning: longRunningTimeout };
    return new NsmClient(this.requester(transport).peer(eid), timeouts);
  }

  close(): void {
    for (const requester of this.requesters.values()) {
      requester.close();
      requester.transport.close();
    }
  }

  private requester(name: string): Requester {
    const known = this.requesters.get(name);
    if (known) return known;
    const { clock } = this.environment;
    const troubles = new Troubles('MCTP', this.environment);
    this.problems.set(name, undefined);
    const transport = openTransport(name, {
      clock,
      role: 'daemon',
      warn: (text) => this.environment.log.warn(text),
      report: (problem) => {
        this.problems.set(name, problem);
        if (problem) troubles.raise(name, problem);
        else troubles.clear(name);
      },
    });
    const requester = new Requester(transport, nsmProtocol, {
      clock,
      ids: daemonIds,
      tap: this.recorder.tap,
    });
    this.requesters.set(name, requester);
    return requester;
  }
}
