// The events that become Redfish log entries.
import { type Key, listOf, optional, pathSafe, text } from '../../daemon/config/keys';
import { severities } from '../../daemon/event-log';
import { feature, type Feature } from '../../daemon/feature';
import type { NsmEvent } from '../../nsm/events';
import {
  portThresholdEvent,
  rediscoveryEvent,
  resetRequiredEvent,
  xidEvent,
} from '../../nsm/events';
import { printable } from '../../system/text';
import { converted } from '../keys';
import { template } from './template';

const keys = {
  MessageId: text,
  OriginOfCondition: optional(text, ''),
  LoggingNamespace: optional(converted(text, pathSafe), ''),
  Resolution: optional(text, ''),
  ErrorId: optional(text),
  Severity: optional(
    converted(text, (name) => severities.find((known) => known === name.split('.').at(-1))),
  ),
};

function logged<Data, Argument>(
  type: string,
  event: NsmEvent<Data>,
  message: string,
  argument: Key<Argument>,
  fill: (configured: readonly Argument[], data: Data) => readonly string[],
): Feature {
  return feature({
    types: [type],
    keys: { ...keys, MessageArgs: optional(listOf(argument), []) },
    build({ Severity: severity = 'Critical', ErrorId, ...config }, scope) {
      const data = {
        REDFISH_MESSAGE_ID: config.MessageId,
        REDFISH_ORIGIN_OF_CONDITION: config.OriginOfCondition,
        namespace: config.LoggingNamespace,
        'xyz.openbmc_project.Logging.Entry.Resolution': config.Resolution,
        ...(ErrorId !== undefined && { 'xyz.openbmc_project.Logging.Entry.EventId': ErrorId }),
      };
      scope.onEvent(event, (payload) => {
        scope.daemon.eventLog?.add(scope.slot.device?.name ?? '', () => {
          const REDFISH_MESSAGE_ARGS = fill(config.MessageArgs, payload).join(',');
          return { message, severity, data: { ...data, REDFISH_MESSAGE_ARGS } };
        });
      });
    },
  });
}

/** C's `%c` in local time: `Mon Sep  7 14:13:20 2026`. */
function localTime(nanoseconds: bigint): string {
  const time = new Date(Number(nanoseconds / 1_000_000n));
  const clock = [time.getHours(), time.getMinutes(), time.getSeconds()];
  const digits = clock.map((part) => String(part).padStart(2, '0')).join(':');
  const date = time.toDateString().slice(0, 10).replace(' 0', '  ');
  return `${date} ${digits} ${time.getFullYear()}`;
}

const xid = logged(
  'NSM_Event_XID',
  xidEvent,
  'NsmXIDEvent',
  template(['Timestamp', 'SequenceNumber', 'Flags', 'EventMessageReason', 'MessageTextString']),
  (templates, event) => {
    const fields = {
      Timestamp: localTime(event.nanoseconds),
      SequenceNumber: event.sequence,
      Flags: event.flags,
      EventMessageReason: event.xid,
      // bmcweb splits the arguments at commas, and its log file at line ends.
      MessageTextString: printable(event.text.trimEnd()).replaceAll(',', ';'),
    };
    return templates.map((fill) => fill(fields));
  },
);

const thresholdNames = {
  receiveErrors: 'port_rcv_errors',
  transmitDiscards: 'port_xmit_discard',
  symbolBer: 'symbol_ber',
  remotePhysicalErrors: 'port_rcv_remote_physical_errors',
  switchRelayErrors: 'port_rcv_switch_relay_errors',
  effectiveBer: 'effective_ber',
  estimatedEffectiveBer: 'estimated_effective_ber',
};

const threshold = logged(
  'NSM_Event_Threshold',
  portThresholdEvent,
  'NsmThresholdEvent',
  text,
  ([subject = ''], { crossed }) => {
    const all = Object.entries(thresholdNames) as [keyof typeof crossed, string][];
    const names = all.flatMap(([flag, name]) => (crossed[flag] ? `${name}_threshold` : []));
    return [subject, ` ${names.join('; ')}`];
  },
);

const asConfigured = (configured: readonly string[]): readonly string[] => configured;

export const entries = [
  xid,
  threshold,
  logged(
    'NSM_Event_Reset_Required',
    resetRequiredEvent,
    'NsmResetRequiredEvent',
    text,
    asConfigured,
  ),
  logged('NSM_Event_Rediscovery', rediscoveryEvent, 'NsmRediscoveryEvent', text, asConfigured),
];
