// Message type 1: the counters of network ports.
import { counters, u8 } from '../../wire';
import { commandsOfType } from '../command';

const command = commandsOfType(1);

export const getPortCounters = command(0x01, 'GetPortTelemetryCounter', {
  request: { port: u8 },
  response: counters(4, [
    'rxPackets',
    'rxData',
    'rxMulticastPackets',
    'rxUnicastPackets',
    'malformedPackets',
    'vl15Dropped',
    'rxErrors',
    'txPackets',
    'txVl15Packets',
    'txData',
    'txVl15Data',
    'txUnicastPackets',
    'txMulticastPackets',
    'txBroadcastPackets',
    'txDiscards',
    'neighborMtuDiscards',
    'rxIbg2Packets',
    'txIbg2Packets',
    'symbolBer',
    'linkErrorRecoveries',
    'linkDowns',
    'rxRemotePhysicalErrors',
    'rxSwitchRelayErrors',
    'qp1Dropped',
    'txWait',
    'effectiveBer',
    'estimatedEffectiveBer',
    'effectiveErrors',
  ]),
});
