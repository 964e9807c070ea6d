// Message type 1: the counters of network ports.
import { counters, u16, u8 } from '../../wire';
import { tagged, unsignedSample as count } from '../aggregate';
import { commandsOfType } from '../command';

const command = commandsOfType(1);

export const portCounterNames = [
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
  // Newer devices count raw errors here, and nothing in the response tells which it is.
  'estimatedEffectiveBer',
  'effectiveErrors',
  'symbolErrors',
  'rawBer',
  'unintentionalLinkDowns',
  'intentionalLinkDowns',
] as const;

export const getPortCounters = command(0x01, 'GetPortTelemetryCounter', {
  request: { port: u8 },
  response: counters(4, portCounterNames),
});

export const getEthernetCounters = command(0x0f, 'GetEthernetPortCounters', {
  request: { port: u16 },
  response: tagged({
    rxBytes: [0, count],
    txBytes: [1, count],
    rxUnicast: [2, count],
    rxMulticast: [3, count],
    rxBroadcast: [4, count],
    txUnicast: [5, count],
    txMulticast: [6, count],
    txBroadcast: [7, count],
    rxFcsErrors: [8, count],
    rxAlignmentErrors: [9, count],
    rxFalseCarriers: [10, count],
    rxRunts: [11, count],
    rxJabbers: [12, count],
    rxXonFrames: [13, count],
    rxXoffFrames: [14, count],
    txXonFrames: [15, count],
    txXoffFrames: [16, count],
    singleCollisions: [17, count],
    multipleCollisions: [18, count],
    lateCollisions: [19, count],
    excessiveCollisions: [20, count],
  }),
});

export const getPortEccCounters = command(0x10, 'GetPortEccCounters', {
  request: { port: u16 },
  response: tagged({
    symbolErrorBytes: [0, count],
    correctedBits: [1, count],
    lane0RawErrors: [2, count],
    lane1RawErrors: [3, count],
    lane2RawErrors: [4, count],
    lane3RawErrors: [5, count],
  }),
});
