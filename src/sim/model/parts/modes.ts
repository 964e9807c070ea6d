// Settings that a number selects. The device stores whatever it is given.
import * as table from '../../../nsm/commands';
import type { Value } from '../../../wire';
import { lazily, type Part, refuse } from '../part';

type CurrentAndPending = Value<typeof table.getDeviceModeV2.response>;

const largestValue = 4096;

export const selectedSettings: Part = ({ on, onWrite }) => {
  const cell = lazily((): { data: Buffer } => ({ data: Buffer.alloc(4) }));
  const at = (...selectors: (string | number)[]): { data: Buffer } => cell(selectors.join());
  const withPending = ({ data }: { data: Buffer }): CurrentAndPending => ({
    currentSize: data.length,
    current: data,
    pendingSize: 0,
    pending: Buffer.alloc(0),
  });
  const store = (data: Buffer, ...selectors: (string | number)[]): void => {
    at(...selectors).data = data.length <= largestValue ? data : refuse('invalidDataLength');
  };

  onWrite(table.setDeviceConfiguration, ({ kind, data }) => store(data, 'configuration', kind));
  on(table.getDeviceConfiguration, ({ kind }) => withPending(at('configuration', kind)));
  onWrite(table.setDeviceMode, ({ index, mode }) => store(Buffer.of(mode), 'mode', index));
  on(table.getDeviceMode, ({ index }) => ({ mode: at('mode', index).data.readUInt8() }));
  onWrite(table.setDeviceModeV2, ({ index, data }) => store(data, 'modeV2', index));
  on(table.getDeviceModeV2, ({ index }) => withPending(at('modeV2', index)));
  on(table.getSupportedDeviceModes, {
    handle: 0,
    indices: ['oneShotBasePowerLimit', 'persistentBasePowerLimit'],
  });
  onWrite(table.setDebugParameters, ({ kind, port, index, subId, data }) =>
    store(data, 'debug', kind, port, index, subId),
  );
  on(table.getDebugParameters, ({ kind, port, index, subId }) =>
    at('debug', kind, port, index, subId),
  );
  onWrite(table.setInjectionPayload, ({ type, payload }) => store(payload, 'injection', type));
  on(table.getInjectionPayload, ({ type }) => ({
    offset: 0,
    type,
    payload: at('injection', type).data,
  }));
};
