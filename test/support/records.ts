// Configuration records for tests, and the readings that they lead to.
export const chassis = '/xyz/openbmc_project/inventory/system/chassis/Tray';
export const sensors = '/xyz/openbmc_project/sensors';

/** A priority sensor, with id 0, of GPU `instance`. */
export const sensor = (Type, Name, instance = 0, more = {}) => ({
  Type,
  Name,
  UUID: `STATIC:0:${instance}`,
  SensorId: 0,
  Aggregated: false,
  Priority: true,
  PhysicalContext: 'GPU',
  Associations: [{ Forward: 'chassis', Backward: 'all_sensors', AbsolutePath: chassis }],
  ...more,
});

/** For `expect.poll`: a sensor's value, or undefined while it has no object. */
export const valueOf = (daemon, name) => () =>
  daemon.client.get(`${sensors}/${name}`, '~Sensor.Value', 'Value').catch(() => undefined);

const typeOf = (value) => ({ string: 's', boolean: 'b', number: 't', object: 'as' })[typeof value];
const typed = (keys) =>
  Object.fromEntries(Object.entries(keys).map(([k, value]) => [k, { type: typeOf(value), value }]));

/** Records made by `sensor`, as Entity Manager publishes them. */
export const entityManagerObjects = (records) =>
  Object.fromEntries(
    records.map(({ Associations, ...keys }) => [
      `/xyz/openbmc_project/inventory/system/board/Board/${keys.Name.replace(' ', '_')}`,
      {
        [`~Configuration.${keys.Type}`]: typed(keys),
        [`~Configuration.${keys.Type}.Associations0`]: typed(Associations[0]),
      },
    ]),
  );
