// The daemon's devices and scheduler in this process, on a clock that the test moves.
import { onTestFinished } from 'vitest';
import { Fleet } from '../../src/daemon/devices/fleet';
import { selector } from '../../src/daemon/devices/selector';
import { defaultSettings } from '../../src/daemon/settings';
import { daemonIds } from '../../src/mctp/instance-ids';
import { Requester } from '../../src/mctp/requester';
import { NsmClient } from '../../src/nsm/client';
import { encodeRequest, nsmProtocol } from '../../src/nsm/message';
import { FakeClock } from './clock';
import { memoryTransport, modelled } from './simulator';

/** `gpus` lists the instance that each device reports. Their EIDs count from 30. */
export function rig({
  gpus = [0],
  settings = {},
  announce = true,
  connect = memoryTransport,
  tap = undefined,
} = {}) {
  const clock = new FakeClock();
  const devices = gpus.map((instance, index) =>
    modelled('GPU', instance, { clock, eid: 30 + index }),
  );
  const logs = [];
  const note = (message) => logs.push(message);
  const log = { debug() {}, info: note, warn: note, error: note };
  const requester = new Requester(connect(devices), nsmProtocol, { clock, ids: daemonIds, tap });
  const environment = { clock, log, settings: { ...defaultSettings, ...settings } };
  const fleet = new Fleet(({ eid }) => new NsmClient(requester.peer(eid)), environment);
  const endpoints = devices.map(({ eid }) => ({
    eid,
    uuid: `00000000-0000-0000-0000-0000000000${eid}`,
    transport: 'memory',
    online: true,
  }));
  if (announce) fleet.setEndpoints(endpoints);
  onTestFinished(() => fleet.close());

  const slot = (name = 'STATIC:0:0') => fleet.claim(selector.parse(name))[0];
  /** Polls as a feature would. `losses` has the time of each step from a value to none. */
  const watch = (command, request, pace, name?) => {
    const seen = { latest: undefined, losses: [], stop: undefined };
    seen.stop = slot(name).watch({
      command,
      pace,
      request: encodeRequest(command, request),
      value: (response) => (seen.latest = response),
      lost() {
        if (seen.latest) seen.losses.push(clock.now());
        seen.latest = undefined;
      },
    });
    return seen;
  };
  return { clock, devices, gpu: devices[0], fleet, endpoints, logs, slot, watch, requester };
}

/** When `device` was sent `command`, from `since` on. */
export const timesOf = (device, command, since = 0) =>
  device.requests.of(command).flatMap(({ time }) => (time >= since ? [time] : []));

export const gapsOf = (times) => times.slice(1).map((time, index) => time - times[index]);
