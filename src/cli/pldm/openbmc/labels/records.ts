import { labels } from '../style';

export const pdrTypes = labels(`
  1 Terminus Locator PDR|Numeric Sensor PDR|Numeric Sensor Initialization PDR|State Sensor PDR
  5 State Sensor Initialization PDR|Sensor Auxiliary Names PDR|OEM Unit PDR|OEM State Set PDR
  9 Numeric Effecter PDR|Numeric Effecter Initialization PDR|State Effecter PDR
  12 State Effecter Initialization PDR|Effecter Auxiliary Names PDR|Effecter OEM Semantic PDR
  15 Entity Association PDR|Entity Auxiliary Names PDR|OEM Entity ID PDR|Interrupt Association PDR
  19 PLDM Event Log PDR|FRU Record Set PDR|Compact Numeric Sensor PDR
  126 OEM Device PDR|OEM PDR
`);

/** As `GetPDR -t` takes them. */
export const pdrTypeFlags = labels(`
  1 terminusLocator|numericSensor
  4 stateSensor
  6 sensorAuxName
  9 numericEffecter
  11 stateEffecter
  13 effecterAuxName
  15 entityAssociation
  20 fruRecord|compactNumericSensor
`);

export const locatorTypes = labels('0 UID|MCTP_EID|SMBusRelative|systemSoftware');

export const sensorInits = labels('0 noInit|useInitPDR|enableSensor|disableSensor');

export const effecterInits = labels('0 noInit|useInitPDR|enableEffecter|disableEffecter');

export const units = labels(`
  0 None|Unspecified|Degrees C|Degrees F|Kelvins|Volts|Amps|Watts|Joules|Coulombs|VA|Nits|Lumens
  13 Lux|Candelas|kPa|PSI|Newtons|CFM|RPM|Hertz|Seconds|Minutes|Hours|Days|Weeks|Mils|Inches|Feet
  29 Cubic Inches|Cubic Feet|Meters|Cubic Centimeters|Cubic Meters|Liters|Fluid Ounces|Radians
  37 Steradians|Revolutions|Cycles|Gravities|Ounces|Pounds|Foot-Pounds|Ounce-Inches|Gauss|Gilberts
  47 Henries|Farads|Ohms|Siemens|Moles|Becquerels|PPM|Decibels|DbA|DbC|Grays|Sieverts
  59 Color Temperature Degrees K|Bits|Bytes|Words (data)|DoubleWords|QuadWords|Percentage|Pascals
  67 Counts|Grams|Newton-meters|Hits|Misses|Retries|Overruns/Overflows|Underruns|Collisions|Packets
  77 Messages|Characters|Errors|Corrected Errors|Uncorrectable Errors|Square Mils|Square Inches
  84 Square Feet|Square Centimeters|Square Meters
  255 OEMUnit
`);

export const rates = labels(`
  0 None|Per MicroSecond|Per MilliSecond|Per Second|Per Minute|Per Hour|Per Day|Per Week|Per Month
  9 Per Year
`);
