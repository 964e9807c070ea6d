import { labels, type Labels } from '../style';

export const stateSetNames = labels(`
  1 Health State|Availability|Predictive Condition|Redundancy Status|Health/Redundancy Trend
  6 Group Resource Level|Redundancy Entity Role|Operational Status|Operational Stress Status
  10 Operational Fault Status|Operational Running Status|Operational Connection Status|Presence
  14 Performance|Configuration State|Changed Configuration|Identify State|Version|Alarm State
  20 Device Initialization|Thermal Trip|Leak Detection
  32 Heartbeat|Link State
  64 Smoke State|Humidity State|Door State|Switch State|Device File
  96 Lock State|Physical Security|Dock Authorization|Hardware Security
  100 Physical Communication Connection|Communication Leash Status|Foreign Network Detection Status
  103 Password-Protected Access Security|Security Access –PrivilegeLevel|PLDM Session Audit
  106 Supply Voltage Glitch Detection sensor|Clock Glitch Detection sensor
  108 Signal Glitch Detection sensor|Temperature Glitch Detection sensor
  110 Supply Voltage Glitch Detection configurable sensor
  111 Clock Glitch Detection configurable sensor|Signal Glitch Detection configurable sensor
  113 Temperature Glitch Detection configurable sensor
  129 Software Termination Status
  160 Storage Media Activity
  192 Boot/Restart Cause|Boot/Restart Request|Entity Boot Status|Boot Error Status|Boot Progress
  197 System Firmware Hang|POST Errors|Embedded processor OS States
  225 Log Fill Status|Log Filter Status|Log Timestamp Change|Interrupt Requested|Interrupt Received
  230 Diagnostic Interrupt Requested|Diagnostic Interrupt Received|I/O Channel Check NMI Requested
  233 I/O Channel Check NMI Received|Fatal NMI Requested|Fatal NMI Received|Software NMI Requested
  237 Software NMI Received|SMI Requested|PCI PERR Requested|PCI PERR Received
  241 PCI SERR Requested |PCI SERR Received|Bus Error Status|Watchdog Status
  245 Crash Log Control Ownership|Crash Log Consumed
  256 Power Supply State|Device Power State|ACPI Power State|Backup Power Source
  260 System Power State |Battery Activity|Battery State
  288 Processor Power State|Power-Performance State|Processor Error Status|BIST FailureStatus
  292 IBIST FailureStatus|Processor Hang in POST|Processor Startup Failure|Uncorrectable CPU Error
  296 Machine Check Error|Corrected Machine Check
  320 Cache Status|Memory Error Status|Redundant Memory Activity Status
  330 Error Detection Status|Stuck Bit Status|Scrub Status
  352 Slot Occupancy|Slot State
`);

/** By state set. Those from 32768 on are IBM's. */
export const stateNames: Readonly<Record<number, Labels>> = {
  1: labels(`
    1 Normal|Non-Critical|Critical|Fatal|Upper Non-Critical|Lower Non-Critical|Upper Critical
    8 Lower Critical|Upper Fatal|Lower Fatal
  `),
  2: labels(`
    1 Enabled|Disabled|Shutdown|Offline|In Test|Deferred|Quiescent|Rebooting|Resetting|Failed
    11 Not Installed|Power Save Mode|Paused|Shutting Down|Starting|Not Responding
  `),
  3: labels('1 Normal|Predictive Failure'),
  9: labels('1 Normal|Stressed'),
  10: labels('1 Normal|Error|Non Recoverable Error'),
  11: labels('1 Starting|Stopping|Stopped|In Service|Aborted|Dormant'),
  13: labels('1 Present|Not Present'),
  15: labels(`
    1 Valid Configuration|Invalid Configuration|Not Configured|Missing Configuration
  `),
  16: labels('1 Normal|Configuration Change Detected'),
  17: labels('1 Identify State Unasserted|Identify State Asserted'),
  18: labels(`
    1 Normal|Version Change Detected – Compatible|Version Change Detected – Incompatible
    4 Version Change Pending
  `),
  21: labels('1 Normal|Thermal Trip'),
  33: labels('1 Connected|Disconnected'),
  101: labels('1 Leash Connected|Leash Disconnected'),
  129: labels(`
    1 Normal|Software Termination Detected|Critical Stop during Load/Initialization
    4 Run-time Critical Stop|Graceful Shutdown Requested|Graceful Restart Requested
    7 Graceful Shutdown|Termination Request Failed
  `),
  192: labels(`
    1 Powered Up|Hard Reset|Warm Reset|Manual Hard Reset|Manual Warm Reset|System Restart
    7 Watchdog Timeout
  `),
  196: labels(`
    1 Boot Not Active|Boot Completed|Memory Initialization|Hard-Disk Initialization
    5 Secondary Processor(s) Initialization|User Authentication|User-Initiated System Setup
    8 USB Resource Configuration|PCI Resource Configuration|Option ROM Initialization
    11 Video Initialization|Cache Initialization|SM Bus Initialization
    14 Keyboard Controller Initialization|Embedded Controller/Management Controller Initialization
    16 Docking Station Attachment|Enabling Docking Station|Docking Station Ejection
    19 Disabling Docking Station|Calling Operating System Wake-Up Vector
    21 Starting Operating System Boot Process|Baseboard or Motherboard Initialization
    23 Floppy Initialization|Keyboard Test|Pointing Device Test|Primary Processor Initialization
  `),
  257: labels('0 Unknown|Fully-On|Intermediate State-1|Intermediate State-2|Off'),
  258: labels('1 S0|S1|S2|S3|S4|S5|G3'),
  260: labels(`
    1 On|Hibernate (off-soft)|Sleep – Light|Sleep – Deep|Power Cycle Soft|Power Cycle Hard
    7 Power Cycle Off-Soft Graceful|Power Cycle Off-Hard Graceful|Off-Soft Graceful
    10 Off-Hard Graceful|Master Bus Reset|Master Bus Reset (Graceful)|Diagnostic Interrupt (NMI)
  `),
  32768: labels('1 Start|End|Fail|Abort|Accept|Reject'),
  32769: labels('1 P Side|T side'),
  32770: labels(`
    0 Valid|Entitlement Fail|Banned Platform Fail
    4 Minimum MIF Fail
  `),
  32771: labels('1 Power Cycle Hard'),
};
