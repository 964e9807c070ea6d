import { labels } from '../style';

export const entityNames = labels(`
  0 Unspecified|Other|Network|Group|Remote Management Communication Device|External Environment
  6 Communication Channel|PLDM Terminus|Platform Event Log|Device File|Device File Directory
  11 Memory Rank
  15 Keypad|Switch|Pushbutton|Display|Indicator
  30 System Management Software|System Firmware|Operating System|Virtual Machine Manager|OS Loader
  35 Device Driver|Management Controller Firmware|Agent
  45 System chassis (main enclosure)|Sub-chassis|Disk Drive Bay|Peripheral Bay|Device bay|Door
  51 Access Panel|Cover
  60 Board|Card|Module|System management module|System Board|Memory Board|Memory Module
  67 Processor Module|Add-in Card|Chassis front panel board (control panel)|Back panel board
  71 Power management/power distribution board|Power system board|Drive backplane
  74 System internal expansion board|Other system board|Chassis back panel board|Processing blade
  78 Connectivity switch|Processor/Memory Module|I/O Module|Processor I/O Module
  90 Cooling device|Cooling subsystem|Cooling unit/domain|Fan|Peltier Cooling Device
  95 Liquid Cooling Device|Liquid Colling Subsystem|Liquid Cooling Input Manifold
  98 Liquid Cooling Output Manifold
  105 Other Storage Device|Floppy Drive|Fixed Disk / Hard Drive|CD Drive|CD/DVD Drive
  110 Other Silicon Storage Device|Solid State Drive
  120 Power supply|Battery|Super Capacitor|Power Converter|DC-DC Converter|AC mains power supply
  126 DC mains power supply|Voltage regulator|Multi-rail Voltage regulator
  129 Multi-rail Voltage regulator channel
  135 Processor|Chipset Component|Management Controller|Peripheral Controller|SEEPROM|NVRAM Chip
  141 FLASH Memory chip|Memory Chip|Memory Controller|Network Controller|I/O Controller
  146 South Bridge|Real Time Clock (RTC)|FPGA/CPLD Configurable Logic Device|Accelerator|TPM
  151 Subprocessor/Processor-Core|GPU|DPU|PCIe Retimer|PCIe Switch
  160 Other Bus|System Bus|I2C Bus|SMBus Bus|SPI Bus|PCI Bus|PCI Express Bus including CXL|PECI Bus
  168 LPC Bus|USB Bus|FireWire Bus|SCSI Bus|SATA/SAS Bus|Processor/Front-side Bus
  174 Inter-processor Bus|Inter-Accelerator link|I3C Bus|CAN Bus
  185 Connector|Slot|Cable (electrical or optical)|Interconnect|Plug|Socket
  200 RJ45|XFP|SFP|SFP10
  205 SFP16|SFP28|SFP+|SFPDD|CSFP|QSFP|QSFP28|QSFP+|QSFPDD|OSFP|DSFP
  290 OIF-ELSFP|MPO|MMC
  299 Unknown network connector type|Ethernet|InfiniBand|Fibre Channel|Omni-Path
  400 Vendor-Specific interconnect
`);

export const ibmEntityNames = labels(`
  24576 OEM IBM Trusted Platform Module|OEM IBM Firmware Update
  24581 OEM IBM Real SAI
`);
