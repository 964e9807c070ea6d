import * as table from '../../../nsm/commands';
import { type Part, range } from '../part';

const lineRateMbps = 400_000;
const packetBytes = 256n;

export const ports: Part = ({ device, profile, chip, on, setting }) => {
  on(table.getPortCount, { count: profile.portCount });
  on(table.getPortStatus, { state: 'up', status: 'enabled' });
  on(table.getPortCharacteristics, (_, usual) => ({
    status: { ...usual().status, link: 1 },
    lineRateMbps,
    dataRateKbps: 940 * lineRateMbps,
    lanes: { width: 2, other: 0 },
  }));
  const packetsOf = (port: number): [rx: bigint, tx: bigint] => {
    const rx = BigInt(Math.floor((chip.read().busySeconds + device.eid) * 1e6 + port));
    return [rx, (rx * 9n) / 10n];
  };
  on(table.getEthernetCounters, ({ port }, usual) => {
    const [rx, tx] = packetsOf(port);
    return {
      ...usual(),
      rxUnicast: rx,
      rxBytes: rx * packetBytes,
      txUnicast: tx,
      txBytes: tx * packetBytes,
    };
  });
  on(table.getNetworkAddresses, ({ port }) => {
    const nodeGuid = BigInt(device.eid) << 16n;
    return { link: 'infiniBand', nodeGuid, portGuid: nodeGuid + BigInt(port) };
  });
  on(table.getNvlinkLeds, { overall: 'green', gpus: Array<'green'>(8).fill('green') });
  on(table.getPortCounters, ({ port }, usual) => {
    const [rx, tx] = packetsOf(port);
    return {
      ...usual(),
      rxPackets: rx,
      rxUnicastPackets: rx,
      rxData: rx * packetBytes,
      txPackets: tx,
      txUnicastPackets: tx,
      txData: tx * packetBytes,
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
