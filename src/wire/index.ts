export * from './cursor';
export * from './field';
export * from './numbers';
export * from './sequences';
