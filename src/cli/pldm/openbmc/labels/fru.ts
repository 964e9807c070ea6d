import { labels } from '../style';

export const recordTypes = labels(`
  1 General
  254 OEM
`);

export const encodings = labels('0 Unspecified|ASCII|UTF8|UTF16|UTF16LE|UTF16BE');

export const generalFields = labels(`
  1 Chassis|Model|Part Number|Serial Number|Manufacturer|Manufacture Date|Vendor|Name|SKU|Version
  11 Asset Tag|Description|Engineering Change Level|Other Information|Vendor IANA
`);

export const oemFields = labels(`
  1 Vendor IANA|RT
  254 Location Code
`);

/** By the name in a record's RT field. */
export const ibmKeywords = new Map([
  ['VINI', labels('2 RT|B3|B4|B7|CC|CE|CT|DR|FG|FN|HE|HW|HX|PN|SN|TS|VZ')],
  ['VSYS', labels('2 RT|BR|DR|FV|ID|MN|NN|RB|RG|SE|SG|SU|TM|TN|WN')],
  ['LXR0', labels('2 RT|LX|VZ')],
  ['VR10', labels('2 RT|DC|DR|FL|WA')],
]);
