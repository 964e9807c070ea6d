export * from './base';
export * from './bios';
export * from './fru';
export * from './ibm';
export * from './platform';
