import * as nsm from '../../../nsm/commands';
import { maskBytes, nvidia, success } from './style';

/** In the order of the counters. */
const counterLabels = [
  'Port Rcv Pkt',
  'Port Rcv Data',
  'Port Multicast Rcv Pkt',
  'Port Unicast Rcv Pkt',
  'Port Malformed Pkt',
  'Vl15 Dropped',
  'Port Rcv Error',
  'Port Tx Pkt',
  'Port Tx Pkt Vl15',
  'Port Tx Data',
  'Port Tx Data Vl15',
  'Port Unicast Tx Pkt',
  'Port Multicast Tx Pkt',
  'Port Broadcast Tx Pkt',
  'Port Tx Discard',
  'Port Neighbour MTU Discard',
  'Port Rcv IBG2 Pkt',
  'Port Tx IBG2 Pkt',
  'Symbol BER',
  'Link Error Recovery Counter',
  'Link Downed Counter',
  'Port Rcv Remote Physical Error',
  'Port Rcv Switch Relay Error',
  'QP1 Dropped',
  'Tx Wait',
  'Effective BER',
  'Estimated Effective BER',
  'Effective Error',
];

const flags = { port: '-p, --portNum' };

export const ports = [
  nvidia(nsm.getPortCounters, {
    flags,
    print(r, { asked, size }) {
      const counters = Object.entries(r).map(([name, value]) => {
        const bit = (nsm.portCounterNames as readonly string[]).indexOf(name);
        return { bit, entry: [counterLabels[bit] ?? name, value] as const };
      });
      return {
        'Port Number': asked.port,
        'Data Length': size,
        'Supported Counters': counters.map(({ bit }) => bit),
        'Port Counter Information': new Map(counters.map(({ entry }) => entry)),
      };
    },
  }),
  nvidia(nsm.getPortCharacteristics, {
    flags,
    print: (r, { asked, size }) => ({
      'Port Number': asked.port,
      'Data Length': size,
      Status: r.status,
      'NV Port Line Rate Mbps': r.lineRateMbps,
      'NV Port Data Rate Kbps': r.dataRateKbps,
      'Lane Info Status': r.lanes,
    }),
  }),
  nvidia(nsm.getPortStatus, {
    flags,
    print: (r, { asked, size }) => ({
      'Port Number': asked.port,
      'Data Length': size,
      'Port State': r.state,
      'Port Status': r.status,
    }),
  }),
  nvidia(nsm.getPortCount, { print: (r) => ({ 'Number of Ports': r.count }) }),
  nvidia(nsm.setPortDisableFuture, { flags: { ports: maskBytes('-p, --portMask') } }),
  nvidia(nsm.getPortDisableFuture, {
    print: (r) => ({ ...success, 'Port Mask Disable Future': r.ports }),
  }),
  nvidia(nsm.getFabricManagerState, {
    print: (r) => ({
      'FM State': r.state,
      'Report Status': r.report,
      'Last Restart Timestamp (Epoch time in Sec)': r.lastRestartTime,
      'Duration Since Last Restart (Sec)': r.secondsSinceRestart,
    }),
  }),
  nvidia(nsm.getPowerMode, {
    print: (r, { size }) => ({
      ...success,
      'Data Length': size,
      'L1 HW Mode Control': r.hardwareControl,
      'L1 HW Mode Threshold': r.threshold,
      'L1 FW Throttling Mode': r.firmwareThrottling,
      'L1 Prediction Mode': r.prediction,
      'L1 HW Active Time': r.activeTime,
      'L1 HW Inactive Time': r.inactiveTime,
      'L1 Prediction Inactive Time': r.predictionInactiveTime,
    }),
  }),
  nvidia(nsm.setPowerMode, {
    flags: {
      hardwareControl: '-C, --modeControl',
      threshold: '-t, --threshold',
      firmwareThrottling: '-T, --modeThrottle',
      prediction: '-P, --modePrediction',
      activeTime: '-a, --activeTime',
      inactiveTime: '-i, --inactiveTime',
      predictionInactiveTime: '-p, --predictionInactiveTime',
    },
  }),
  nvidia(nsm.getIsolationMode, { print: (r) => ({ ...success, 'Isolation Mode': r.mode }) }),
  nvidia(nsm.setIsolationMode, { flags: { mode: '-i, --isolation_mode' } }),
];
