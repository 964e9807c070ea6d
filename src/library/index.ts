// What `import … from 'node-nsmd'` gives. docs/library.md describes it.
export * as wire from '../wire';
export * as commands from '../nsm/commands';
export * as events from '../nsm/events';
export { type Command, commandsOfType } from '../nsm/command';
export { allCommands, findCommand } from '../nsm/table';
export { decodeEvent, decodeRequest, decodeResponse, kindOf } from '../nsm/message';
export { encodeEvent, encodeRefusal, encodeRequest, encodeResponse } from '../nsm/message';
export { completionCodes, DeviceError, reasonCodes } from '../nsm/codes';
export { DecodeError, EncodeError } from '../wire';

export { type DeviceAddress, withDevice } from './client';
export type { NsmClient } from '../nsm/client';
export { TimeoutError } from '../mctp/requester';
export { TransportError } from '../mctp/transport';

export { type Simulation, simulate } from './simulator';
export type { ModelledDevice } from '../sim/model';
export * as faults from '../sim/faults';
