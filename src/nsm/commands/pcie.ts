// Message type 2: PCIe links. Device 0 is the GPU, and 1 to 8 are retimers.
import { bitfields, enumeration, given, list, lookup, mask, optional } from '../../wire';
import { struct, u16, u32, u8 } from '../../wire';
import { samples } from '../aggregate';
import { commandsOfType, selectedBy } from '../command';

const command = commandsOfType(2);

const lanes = lookup(u32, [0, 1, 2, 4, 8, 16, 32, 64]);
const newer = optional(u32);

/** A source's number is its position in its group. */
const groups = selectedBy('group', {
  identity: [0, { vendorId: u32, deviceId: u32, subsystemVendorId: u32, subsystemId: u32 }],
  link: [
    1,
    {
      generation: u32,
      lanes,
      targetGeneration: u32,
      maxGeneration: u32,
      maxLanes: lanes,
      maxReadRequestSize: newer,
      maxPayloadSize: newer,
      clockMode: newer,
    },
  ],
  errors: [2, { nonFatal: u32, fatal: u32, unsupportedRequests: u32, correctable: u32 }],
  recovery: [
    3,
    {
      l0ToRecovery: u32,
      eieosTimeouts: newer,
      trainingErrors: newer,
      framingErrors: newer,
      linkDowns: newer,
    },
  ],
  dataLink: [
    4,
    {
      receiverErrors: u32,
      naksReceived: u32,
      naksSent: u32,
      badTlps: u32,
      replayRollovers: u32,
      flowControlTimeouts: u32,
      replays: u32,
      dllpCrcErrors: newer,
    },
  ],
  /** Newer devices count dwords, and nothing in the response tells which it is. */
  traffic: [5, { txBytes: u32, rxBytes: u32 }],
  ltssm: [6, { state: u32, invalidFlits: u32 }],
  address: [7, { bar0Low: u32, bar0High: u32, bar0Size: u32, portType: u32, bus: u32 }],
  laneErrors: [8, { counts: list(u32, 16) }],
  aer: [9, { uncorrectableStatus: u32, correctableStatus: u32 }],
  tlps: [
    10,
    {
      outboundReads: u32,
      outboundReadDwordsHigh: u32,
      outboundReadDwordsLow: u32,
      outboundWrites: u32,
      outboundWriteDwordsHigh: u32,
      outboundWriteDwordsLow: u32,
      outboundCompletions: u32,
      outboundCompletionDwords: u32,
      droppedForTags: u32,
      droppedForCredits: u32,
      droppedForNonPostedCredits: u32,
      inboundCompletions: newer,
      inboundCompletionBytesHigh: newer,
      inboundCompletionBytesLow: newer,
    },
  ],
});

const { selector: group, variants } = groups;
const sources = given(['maskSize'], mask);

export const getPcieSources = command(0x02, 'QueryAvailableAndClearableScalarGroup', {
  request: { device: u8, group },
  response: { maskSize: u8, available: sources, clearable: sources },
});

export const getPcieGroup = command(0x04, 'QueryScalarGroupTelemetry', {
  request: { device: u8, group },
  response: { values: list(u32) },
  variants,
});

export const clearPcieSource = command(0x05, 'ClearScalarDataSource', {
  request: { device: u8, group, source: u8 },
});

export const listPciePorts = command(0x07, 'ListPciePorts', {
  response: {
    upstreamPorts: list(
      struct({ kind: enumeration(u8, { external: 0, internal: 1 }), downstreamPorts: u8 }),
      u16,
    ),
  },
});

/** With `downstream` 1, `index` is one of that upstream port's downstream ports. */
const port = { port: bitfields(u8, { upstream: 7, downstream: 1 }), index: u8 };
/** Equalisation presets and the TX amplitude, by tag. */
const settings = samples(u8);

export const getPciePortConfiguration = command(0x08, 'GetPciePortConfiguration', {
  request: port,
  response: settings,
});

export const setPciePortConfiguration = command(0x09, 'SetPciePortConfiguration', {
  request: { ...port, settings },
});

export const getPciePortGroup = command(0x24, 'QueryMultiportScalarGroupTelemetry', {
  request: { ...port, group },
  response: { values: list(u32) },
  variants,
});

/** Group 1 holds the CDR errors of one lane. */
export const getPcieVectorGroup = command(0x26, 'QueryVectorGroupTelemetry', {
  request: { ...port, group: u8, selector0: u8, selector1: u8 },
  response: { values: list(u32) },
});

export const pcieFundamentalReset = command(0x60, 'PcieFundamentalReset', {
  request: { device: u8, action: enumeration(u8, { release: 0, assert: 1 }) },
});
