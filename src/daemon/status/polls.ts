// What a device's polls say of it. Nothing here sends a request.
import { TimeoutError } from '../../mctp/requester';
import type { Samples } from '../../nsm/aggregate';
import { DeviceError } from '../../nsm/codes';
import type { Command } from '../../nsm/command';
import { getPowerLimits } from '../../nsm/commands/limits';
import { decodeRequest, encodeRequest } from '../../nsm/message';
import { type Device, notListed } from '../devices/device';
import { OfflineError } from '../errors';
import { isUnsupported, type Poll } from '../polling/poll';
import type { Lapse } from './interface';

/** A reading is late when it is older than two of its periods and this much. */
const grace = 1000;

/** The current reading of one sensor, whether it is polled alone or in an aggregate. */
export function sampleOf<R>(
  { scheduler }: Device,
  command: Command<{ sensorId: number }, R>,
  sensorId: number,
): R | undefined {
  for (const { watchers, request, pace } of scheduler.queue.polls.values()) {
    if (pace === 'static') continue;
    for (const { command: form, latest } of watchers) {
      if (latest === undefined) continue;
      if (form === command && decodeRequest(command, request).sensorId === sensorId)
        return latest as R;
      const sample = form === command.of.all && (latest as Samples<R>).values.get(sensorId);
      if (sample) return sample;
    }
  }
  return undefined;
}

export function capOf({ scheduler }: Device): number | null {
  const poll = scheduler.queue.find(encodeRequest(getPowerLimits, { scope: 'device' }));
  return (poll?.watchers[0]?.latest as { enforced: number | null } | undefined)?.enforced ?? null;
}

function kindOf(error: Error): Lapse['kind'] {
  if (error === notListed) return 'unlisted';
  if (error instanceof DeviceError) return isUnsupported(error) ? 'unsupported' : 'refused';
  return error instanceof TimeoutError ? 'unanswered' : 'malformed';
}

function lapseOf({ command, error, pace, answeredAt, interval }: Poll, now: number): Lapse[] {
  const about = { command: command.name, readOnce: pace === 'static' };
  // Left from before the device came back: the poll has not had its turn yet.
  if (error instanceof OfflineError) return [];
  if (error) return [{ ...about, kind: kindOf(error), problem: error.message }];
  const age = now - (answeredAt ?? now);
  const problem = `${(age / 1000).toFixed(1)} s old, but due every ${interval} ms`;
  return age > 2 * interval + grace ? [{ ...about, kind: 'late', problem }] : [];
}

/** One for each command and kind. */
export function lapsesOf({ state, scheduler }: Device, now: number): Lapse[] {
  if (state !== 'online') return [];
  const all = [...scheduler.queue.polls.values()].flatMap((poll) => lapseOf(poll, now));
  const keyOf = ({ command, kind, readOnce }: Lapse): string => [command, kind, readOnce].join();
  return [...new Map(all.map((lapse) => [keyOf(lapse), lapse])).values()];
}
