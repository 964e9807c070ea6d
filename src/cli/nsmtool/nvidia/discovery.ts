// Scripts call Ping most of all, so this group loads only its own part of the table.
import * as nsm from '../../../nsm/commands/discovery';
import * as histograms from '../../../nsm/commands/histograms';
import { tableGroup } from '../table-group';
import { label, nvidia, success } from './style';

const deviceTypes = ['GPU', 'Switch', 'PCIe Bridge', 'Baseboard', 'ERoT', 'MCTP Bridge', 'CPU'];

const histogram = {
  id: '-i, --histogramId',
  parameter: { flags: '-p, --parameter', help: 'the port, if it has one', fallback: '0' },
};

export const define = tableGroup(Object.values({ ...nsm, ...histograms }), [
  nvidia(nsm.getSupportedMessageTypes, {
    print: (r) => ({ ...success, 'Supported Nvidia Message Types': r.messageTypes }),
  }),
  nvidia(nsm.getSupportedCommandCodes, {
    flags: { messageType: '-t, --type' },
    print: (r, { asked }) => ({
      ...success,
      'Nvidia Message Type': asked.messageType,
      'Supported Command codes': r.codes,
    }),
  }),
  nvidia(nsm.queryDeviceIdentification, {
    print: (r) => ({
      'Compeletion Code': 0,
      'Device Identification': label(deviceTypes, r.deviceType, 'Unknown'),
      'Device Instance ID': r.instance,
    }),
  }),
  nvidia(histograms.getHistogramFormat, {
    flags: histogram,
    print: (r) => ({
      ...success,
      'Number of Buckets': r.bucketCount,
      'Min Sampling Time': r.minSamplingTime,
      'Accumulation Cycle': r.accumulationCycle,
      'Increment Duration': r.incrementDuration,
      'Unit of Measure': r.unit,
      'Data type of Bucket Data': r.dataType,
      'Bucket Offsets': r.offsets,
    }),
  }),
  nvidia(histograms.getHistogramData, {
    flags: histogram,
    print: (r) => ({
      ...success,
      'Bucket Data Type': r.dataType,
      'Number of Buckets': r.bucketCount,
      'Bucket Data': r.values,
    }),
  }),
]);
