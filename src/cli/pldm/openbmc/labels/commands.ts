import { labels, type Labels } from '../style';

export const typeNames = labels(`
  0 base|smbios|platform|bios|fru|firmware update|RDE|file transfer
  63 oem
`);

export const completionNames = labels(`
  0 SUCCESS|ERROR|ERROR_INVALID_DATA|ERROR_INVALID_LENGTH|ERROR_NOT_READY
  5 ERROR_UNSUPPORTED_PLDM_CMD
  32 ERROR_INVALID_PLDM_TYPE
  35 ERROR_UNEXPECTED_TRANSFER_FLAG_OPERATION
`);

/** By PLDM type. */
export const commandNames: Readonly<Record<number, Labels>> = {
  0: labels(`
    1 SetTID|GetTID|GetPLDMVersion|GetPLDMTypes|GetPLDMCommands|SelectPLDMVersion
    7 NegotiateTransferParameters|MultipartSend|MultipartReceive|GetMultipartTransferSupport
  `),
  1: labels(`
    1 GetSMBIOSStructureTableMetadata|SetSMBIOSStructureTableMetadata|GetSMBIOSStructureTable
    4 SetSMBIOSStructureTable|GetSMBIOSStructureByType|GetSMBIOSStructureByHandle
  `),
  2: labels(`
    3 GetTerminusUID|SetEventReceiver|GetEventReceiver
    10 PlatformEventMessage|PollForPlatformEventMessage|EventMessageSupported
    13 EventMessageBufferSize
    16 SetNumericSensorEnable|GetSensorReading|GetSensorThresholds|SetSensorThresholds
    20 RestoreSensorThresholds|GetSensorHysteresis|SetSensorHysteresis|InitNumericSensor
    32 SetStateSensorEnables|GetStateSensorReadings|InitStateSensor
    48 SetNumericEffecterEnable|SetNumericEffecterValue|GetNumericEffecterValue
    56 SetStateEffecterEnables|SetStateEffecterStates|GetStateEffecterStates
    64 GetPLDMEventLogInfo|EnablePLDMEventLogging|ClearPLDMEventLog|GetPLDMEventLogTimestamp
    68 SetPLDMEventLogTimestamp|ReadPLDMEventLog|GetPLDMEventLogPolicyInfo|SetPLDMEventLogPolicy
    72 FindPLDMEventLogEntry
    80 GetPDRRepositoryInfo|GetPDR|FindPDR|GetPDRRepositorySignature
    88 RunInitAgent
  `),
  3: labels(`
    1 GetBIOSTable|SetBIOSTable|UpdateBIOSTable|GetBIOSTableTags|SetBIOSTableTags
    6 AcceptBIOSAttributesPendingValues|SetBIOSAttributeCurrentValue
    8 GetBIOSAttributeCurrentValueByHandle|GetBIOSAttributePendingValueByHandle
    10 GetBIOSAttributeCurrentValueByType|GetBIOSAttributePendingValueByType|GetDateTime
    13 SetDateTime|GetBIOSStringTableStringType|SetBIOSStringTableStringType
  `),
  4: labels(`
    1 GetFRURecordTableMetadata|GetFRURecordTable|SetFRURecordTable|GetFRURecordByOption
    16 ReadFRUDataItem|WriteFRUDataItem
    24 FindFRUFiles|GetFRUFileMetadata
  `),
  5: labels(`
    1 QueryDeviceIdentifiers|GetFirmwareParameters|QueryDownstreamDevices
    4 QueryDownstreamIdentifiers|GetDownstreamFirmwareParameters
    16 RequestUpdate|GetPackageData|GetDeviceMetaData|PassComponentTable|UpdateComponent
    21 RequestFirmwareData|TransferComplete|VerifyComplete|ApplyComplete|GetMetaData
    26 ActivateFirmware|GetStatus|CancelUpdateComponent|CancelUpdate
    30 ActivatePendingComponentImageSet|ActivatePendingComponentImage|RequestDownstreamDeviceUpdate
    33 GetComponentOpaqueData|UpdateSecurityRevision
  `),
  6: labels(`
    1 NegotiateRedfishParameters|NegotiateMediumParameters|GetSchemaDictionary|GetSchemaURI
    5 GetResourceETag|GetOEMCount|GetOEMName|GetRegistryCount|GetRegistryDetails
    10 SelectRegistryVersion|GetMessageRegistry|GetSchemaFile
    16 RDEOperationInit|SupplyCustomRequestParameters|RetrieveCustomResponseParameters
    19 RDEOperationComplete|RDEOperationStatus|RDEOperationKill|RDEOperationEnumerate
    48 RDEMultipartSend|RDEMultipartReceive
  `),
  7: labels(`
    1 DfOpen|DfClose|DfHeartbeat
    16 DfProperties|DfGetFileAttribute|DfSetFileAttribute
    32 DfRead|DfFIFOSend
  `),
  63: labels(`
    1 GetFileTable
    4 ReadFile|WriteFile|ReadFileInToMemory|WriteFileFromMemory|ReadFileByTypeIntoMemory
    9 WriteFileByTypeFromMemory|NewFileAvailable|ReadFileByType|WriteFileByType|FileAck
    240 GetAlertStatus
  `),
};
