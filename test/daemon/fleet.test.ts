import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ConfigError } from '../../src/daemon/config/keys';
import { selector } from '../../src/daemon/devices/selector';
import * as discovery from '../../src/nsm/commands/discovery';
import { getPower } from '../../src/nsm/commands/environmentals';
import { rig } from '../support/rig';
import { faults } from '../support/simulator';

const first = { sensorId: 0, averagingInterval: 0 };
const uuid = (eid) => `00000000-0000-0000-0000-0000000000${eid}`;
const eidOf = (slot) => slot.device?.endpoint.eid;

describe('discovery', () => {
  it('F1: leaves a slot with the first of two devices that claim it', async () => {
    const { clock, devices, slot, logs } = rig({ gpus: [0, 0] });
    const claimed = slot();
    await clock.advance(1000);
    devices[0].misbehave(faults.silent);
    await clock.advance(40_000);
    expect(eidOf(claimed)).toBe(30);
    expect(logs.filter((line) => line.includes('EID 31 on memory is not used'))).toHaveLength(1);
  });

  it('moves to another route to the same device', async () => {
    const { clock, devices, fleet, endpoints, watch } = rig({ gpus: [0, 0], announce: false });
    const routes = endpoints.map((endpoint) => ({ ...endpoint, uuid: uuid(30) }));
    fleet.setEndpoints(routes);
    const power = watch(getPower, first, 'priority');
    await clock.advance(1000);
    expect(devices[1].requests.count(getPower)).toBe(0);
    fleet.setEndpoints([{ ...routes[0], online: false }, routes[1]]);
    await clock.advance(200);
    expect(devices[1].requests.count(getPower)).toBeGreaterThan(0);
    expect(power.latest).toBeDefined();
  });

  it('F4: asks for the command codes of the listed message types only', async () => {
    const { clock, gpu } = rig();
    gpu.answer(discovery.getSupportedMessageTypes, { messageTypes: [0, 3] });
    await clock.advance(5000);
    const asked = gpu.requests.of(discovery.getSupportedCommandCodes);
    expect(asked.map(({ messageType }) => messageType)).toEqual([0, 3]);
  });

  it('F5: stops work on an endpoint that is removed while its reply is awaited', async () => {
    const { clock, devices, fleet, endpoints } = rig({ gpus: [0, 1, 2] });
    devices[1].misbehave(faults.slow(200), discovery.queryDeviceIdentification);
    await clock.advance(100);
    fleet.setEndpoints([endpoints[0], endpoints[2]]);
    await clock.advance(10_000);
    expect(fleet.members.map(({ endpoint }) => endpoint.eid)).toEqual([30, 32]);
    expect(devices[1].requests.count()).toBe(2);
  });

  it('uses the first non-empty table, and keeps the reported number on a miss', async () => {
    const { clock, fleet } = rig({ gpus: [0, 1, 7] });
    fleet.addMapping({ deviceType: 0, by: 'eid', values: [32, 31, 30] });
    fleet.addMapping({ deviceType: 0, by: 'instance', values: [] });
    const remove = fleet.addMapping({ deviceType: 0, by: 'uuid', values: [uuid(31), uuid(30)] });
    await clock.advance(100);
    expect(fleet.members.map(({ instance }) => instance)).toEqual([1, 0, 7]);
    remove();
    await clock.advance(0);
    expect(fleet.members.map(({ instance }) => instance)).toEqual([2, 1, 0]);
  });

  it('prefers a mapped device to one that only reports the number', async () => {
    const { clock, fleet, slot } = rig({ gpus: [0, 5] });
    const claimed = slot();
    await clock.advance(100);
    fleet.addMapping({ deviceType: 0, by: 'eid', values: [31] });
    await clock.advance(0);
    expect(eidOf(claimed)).toBe(31);
  });

  it.each([
    'STATIC:0:1',
    uuid(31),
    'STATIC:256:9:MCTP_EID:12:31',
    `STATIC:0:9:MCTP_UUID:${uuid(31)}`,
    'STATIC:0:9:NSM_DEVICE_INSTANCE_NUMBER:1',
  ])('finds the device that %s names', async (name) => {
    const { clock, slot } = rig({ gpus: [0, 1] });
    const claimed = slot(name);
    await clock.advance(100);
    expect(eidOf(claimed)).toBe(31);
  });

  it('refuses any other UUID key with a ConfigError', () => {
    const parts = fc.array(
      fc.oneof(fc.constantFrom('STATIC', 'MCTP_EID', '0', '300'), fc.string()),
    );
    const parses = (text) => {
      try {
        return selector.parse(text).text.length > 0;
      } catch (error) {
        return error instanceof ConfigError;
      }
    };
    fc.assert(fc.property(parts, (list) => parses(list.join(':'))));
    expect(() => selector.parse('STATIC:0:256')).toThrow('must be an MCTP UUID or STATIC');
  });
});
