import * as table from '../../../nsm/commands';
import { type Part, range } from '../part';

const lineRateMbps = 400_000;
const packetBytes = 256;

export const ports: Part = ({ device, profile, chip, on, setting }) => {
  on(table.getPortCount, { count: profile.portCount });
  on(table.getPortStatus, { state: 'up', status: 'enabled' });
  on(table.getPortCharacteristics, (_, usual) => ({
    status: { ...usual().status, link: 1 },
    lineRateMbps,
    dataRateKbps: 940 * lineRateMbps,
    lanes: { width: 2, other: 0 },
  }));
  on(table.getPortCounters, ({ port }, usual) => {
    const packets = BigInt(Math.floor((chip.read().busySeconds + device.eid) * 1e6 + port));
    const [rx, tx] = [packets, (packets * 9n) / 10n];
    return {
      ...usual(),
      rxPackets: rx,
      rxUnicastPackets: rx,
      rxData: rx * BigInt(packetBytes),
      txPackets: tx,
      txUnicastPackets: tx,
      txData: tx * BigInt(packetBytes),
      linkErrorRecoveries: BigInt(port % 3),
    };
  });
  setting(table.setPortDisableFuture, table.getPortDisableFuture, { ports: [] });
  setting(table.setSystemGuid, table.getSystemGuid, { guid: Buffer.alloc(8) });
};

export const switching: Part = ({ chip, on, setting }) => {
  setting(table.setIsolationMode, table.getIsolationMode, { mode: 'communicating' });
  setting(table.setPowerMode, table.getPowerMode, {
    hardwareControl: true,
    threshold: 500,
    firmwareThrottling: false,
    prediction: true,
    activeTime: 50,
    inactiveTime: 100,
    predictionInactiveTime: 200,
  });
  const lastRestartTime = BigInt(Math.floor(Date.now() / 1000));
  on(table.getFabricManagerState, () => ({
    state: 'configured',
    report: 'received',
    lastRestartTime,
    secondsSinceRestart: BigInt(Math.floor(chip.read().seconds)),
  }));
};

export const histograms: Part = ({ device, chip, on }) => {
  const buckets = { dataType: 'u32', bucketCount: 6 } as const;
  const indices = range(buckets.bucketCount);
  on(table.getHistogramFormat, {
    ...buckets,
    minSamplingTime: 16,
    accumulationCycle: 1,
    incrementDuration: 100,
    unit: 'count',
    offsets: indices.map((index) => 15 * index),
  });
  on(table.getHistogramData, ({ parameter }) => {
    const samples = 10 * chip.read().seconds + 100 * device.eid + parameter;
    return { ...buckets, values: indices.map((index) => samples >>> index) };
  });
};
