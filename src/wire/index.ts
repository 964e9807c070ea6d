export * from './cursor';
export * from './defaults';
export * from './field';
export * from './meanings';
export * from './numbers';
export * from './paging';
export * from './sequences';
export * from './varying';
