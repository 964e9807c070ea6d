// The devices, in a process of their own, so that the benchmark's client cannot delay them.
import { getPower } from '../src/nsm/commands';
import { vary } from '../src/sim/vary';
import { faults, gb200Devices, modelledBoard, startSimulator } from '../test/support/simulator';

/** A timer for each reply. The daemon's own clock would answer all devices in one batch. */
const clock = {
  now: () => performance.now(),
  timer(fire) {
    let timeout;
    const cancel = () => clearTimeout(timeout);
    const after = (milliseconds) => {
      cancel();
      timeout = setTimeout(fire, milliseconds);
    };
    return { after, cancel, at: (time) => after(time - clock.now()) };
  },
};

const board = process.argv[2];
const devices =
  board === 'gb200' ? gb200Devices(clock) : modelledBoard({ GPU: Number(board) }, clock);
for (const device of devices) {
  device.latency = 1;
  if (device.type === 'GPU' || device.type === 'Baseboard')
    vary({ set: device.answer.bind(device) });
}
const simulator = startSimulator(devices);

const orders = {
  /** What the devices saw since the last call. */
  take() {
    const periods = devices.flatMap(({ requests }) => {
      const times = requests.of(getPower.of.all).map(({ time }) => time);
      return times.slice(1).map((time, index) => time - times[index]);
    });
    const requests = devices.reduce((sum, device) => sum + device.requests.count(), 0);
    for (const device of devices) device.requests.clear();
    return { requests, periods };
  },
  silence: (eid) => simulator.device(eid).misbehave(faults.silent),
  revive: (eid) => simulator.device(eid).behave(),
};

process.on('message', ([order, eid]) => process.send(orders[order](eid) ?? {}));
process.on('disconnect', () => process.exit());
process.send({
  socket: simulator.demux.name.slice(1),
  endpoints: devices.map(({ eid, uuid }) => ({ eid, uuid })),
});
