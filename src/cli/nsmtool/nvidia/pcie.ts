import * as nsm from '../../../nsm/commands';
import { nvidia, success } from './style';

/** By group, in the order of its sources. */
const sourceLabels: Readonly<Record<string, string[] | undefined>> = {
  errors: [
    'TotalNonFatalErrors',
    'TotalFatalErrors',
    'UnsupportedRequestCounts',
    'CorrectableErrorCount',
  ],
  recovery: ['L0ToRecoveryCount'],
  dataLink: [
    'RecieverErrorCount',
    'NaksRecievedCount',
    'NaksSentCount',
    'BadTlpCount',
    'ReplayRollOverCount',
    'FcTimeoutErrorCount',
    'ReplayCount',
  ],
  laneErrors: ['PerLaneErrorCounts'],
  aer: ['AerUncorrectableErrorStatus', 'AerCorrectableErrorStatus'],
};

const flags = { device: '-d, --deviceIndex', group: '-g, --groupId' };
const device = '-d, --device_index';
const group = nsm.getPcieGroup.of;

export const pcie = [
  nvidia(nsm.getPcieGroup, { flags }),
  nvidia(group.identity, {
    print: (r) => ({
      ...success,
      PciVendorId: r.vendorId,
      PciDeviceId: r.deviceId,
      PciSubsystemVendorId: r.subsystemVendorId,
      PciSubsystemDeviceId: r.subsystemId,
    }),
  }),
  nvidia(group.link, {
    // The widths are the device's codes, known or not.
    print: (r, { data }) => ({
      ...success,
      NegotiatedLinkSpeed: r.generation,
      NegotiatedLinkWidth: data.readUInt32LE(4),
      maxLinkSpeed: r.maxGeneration,
      maxLinkWidth: data.readUInt32LE(16),
    }),
  }),
  nvidia(group.errors, {
    print: (r) => ({
      ...success,
      nonfeCount: r.nonFatal,
      feCount: r.fatal,
      ceCount: r.correctable,
    }),
  }),
  nvidia(group.recovery, { print: (r) => ({ ...success, l0ToRecoveryCount: r.l0ToRecovery }) }),
  nvidia(group.dataLink, {
    print: (r) => ({
      ...success,
      replayCount: r.replays,
      replayRolloverCount: r.replayRollovers,
      nakSentCount: r.naksSent,
      nakRecievedCount: r.naksReceived,
    }),
  }),
  nvidia(group.traffic, {
    print: (r) => ({ ...success, PCIeTXBytes: r.txBytes, PCIeRXBytes: r.rxBytes }),
  }),
  nvidia(group.ltssm, {
    print: (r) => ({ ...success, InvalidFlitCounter: r.invalidFlits, LTSSMState: r.state }),
  }),
  nvidia(group.laneErrors, { print: (r) => ({ ...success, Per_Lane_Error_Counts: r.counts }) }),
  nvidia(group.aer, {
    print: (r) => ({
      ...success,
      AER_Uncorrectable_Error_status: r.uncorrectableStatus,
      AER_Correctable_Error_status: r.correctableStatus,
    }),
  }),
  nvidia(nsm.getPcieSources, {
    flags,
    print(r, { request }) {
      const labels = sourceLabels[request.group];
      if (!labels) return undefined;
      const named = (bits: number[]): string[] => labels.filter((_, bit) => bits.includes(bit));
      const key = request.group === 'dataLink' ? 'clearableSource' : 'ClearableSource';
      const clearable = named(r.clearable).map((name) =>
        name === 'CorrectableErrorCount' ? 'CorresctableErrorCount' : name,
      );
      return { ...success, AvailableSource: named(r.available), [key]: clearable };
    },
  }),
  nvidia(nsm.pcieFundamentalReset, { flags: { device, action: '-a, --action' } }),
  nvidia(nsm.clearPcieSource, { flags: { ...flags, device, source: '-i, --dsId' } }),
];
