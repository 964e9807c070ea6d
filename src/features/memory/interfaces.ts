import { dbusInterface, enumeration, enumerations } from '../../dbus/schema';

export const dimm = dbusInterface('~Inventory.Item.Dimm', {
  AllowedSpeedsMT: ['aq', [0, 0]],
  CASLatencies: 'q',
  ECC: enumeration('~Inventory.Item.Dimm.Ecc', 'NoECC'),
  FormFactor: enumeration('~Inventory.Item.Dimm.FormFactor', 'RDIMM'),
  MaxMemorySpeedInMhz: 'q',
  MemoryAttributes: 'z',
  MemoryConfiguredSpeedInMhz: 'q',
  MemoryDataWidth: 'q',
  MemoryDeviceLocator: 's',
  MemoryMedia: enumeration('~Inventory.Item.Dimm.MemoryTech', 'Unknown'),
  MemorySizeInKB: 'z',
  MemoryTotalWidth: 'q',
  MemoryType: enumeration('~Inventory.Item.Dimm.DeviceType', 'Unknown'),
  MemoryTypeDetail: 's',
  RevisionCode: 'q',
  Utilization: ['d', NaN],
});

export const memoryEcc = dbusInterface('~Memory.MemoryECC', {
  ECCModeEnabled: 'b',
  PendingECCState: 'b',
  ceCount: 'x',
  ueCount: 'x',
  isLoggingLimitReached: 'b',
  isThresholdExceeded: 'b',
  state: enumeration('~Memory.MemoryECC.ECCStatus', 'ok'),
});

export const memoryMetrics = dbusInterface('~Inventory.Item.Dimm.MemoryMetrics', {
  CapacityUtilizationPercent: 'y',
});

/** The misspelling is NVIDIA's. */
export const rowRemapping = dbusInterface('com.nvidia.MemoryRowRemapping', {
  RowRemappingFailureState: 'b',
  RowRemappingPendingState: 'b',
  ceRowRemappingCount: 'u',
  ueRowRemappingCount: 'u',
  NoRemappingAvailablityBankCount: 'q',
  LowRemappingAvailablityBankCount: 'q',
  PartialRemappingAvailablityBankCount: 'q',
  HighRemappingAvailablityBankCount: 'q',
  MaxRemappingAvailablityBankCount: 'q',
});

export const persistentMemory = dbusInterface('~Inventory.Item.PersistentMemory', {
  AllocationAlignmentInKiB: 't',
  AllocationIncrementInKiB: 't',
  AllowedMemoryModes: enumerations('~Inventory.Item.PersistentMemory.MemoryModes'),
  CacheSizeInKiB: 't',
  ConfigurationLocked: 'b',
  CurrentSecurityState: 's',
  IsRankSpareEnabled: 'b',
  IsSpareDeviceInUse: 'b',
  MaxAveragePowerLimitmW: 'au',
  ModuleManufacturerID: 'q',
  ModuleProductID: 'q',
  PmRegionMaxSizeInKiB: 't',
  PmRegionNumberLimit: 'u',
  PmRegionSizeLimitInKiB: 't',
  PmSizeInKiB: 't',
  SpareDeviceCount: 'u',
  SubsystemDeviceID: 'q',
  SubsystemVendorID: 'q',
  VolatileRegionMaxSizeInKiB: 't',
  VolatileRegionNumberLimit: 'u',
  VolatileRegionSizeLimitInKiB: 't',
  VolatileSizeInKiB: 't',
});
