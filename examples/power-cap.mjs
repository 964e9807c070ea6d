// Caps a simulated GPU. For a real one, leave out `simulate`, and give its EID and transport.
import { commands, DeviceError, simulate, withDevice } from 'node-nsmd';

const board = simulate({ GPU: 1 });
try {
  await withDevice({ eid: 30, transport: board.transport }, async (gpu) => {
    for (const watts of [500, 5000]) {
      try {
        await gpu.call(commands.setPowerLimit, {
          scope: 'device',
          action: 'set',
          persistent: false,
          watts,
        });
      } catch (error) {
        if (!(error instanceof DeviceError)) throw error;
        console.log(`${watts} W: ${error.message}`);
      }
      const { enforced } = await gpu.call(commands.getPowerLimits, { scope: 'device' });
      console.log(`The cap is ${enforced} W.`);
    }
  });
} finally {
  board.stop();
}
