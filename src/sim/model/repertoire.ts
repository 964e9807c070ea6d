// Which kinds of device answer which commands.
import type { Command } from '../../nsm/command';
import * as baseboard from '../../nsm/commands/baseboard';
import * as configuration from '../../nsm/commands/configuration';
import * as diagnostics from '../../nsm/commands/diagnostics';
import * as environmentals from '../../nsm/commands/environmentals';
import * as firmware from '../../nsm/commands/firmware';
import * as gpm from '../../nsm/commands/gpm';
import * as histograms from '../../nsm/commands/histograms';
import * as leaks from '../../nsm/commands/leaks';
import * as limits from '../../nsm/commands/limits';
import * as modes from '../../nsm/commands/modes';
import * as ownership from '../../nsm/commands/ownership';
import * as pcie from '../../nsm/commands/pcie';
import * as portCounters from '../../nsm/commands/port-counters';
import * as ports from '../../nsm/commands/ports';
import * as powerProfiles from '../../nsm/commands/power-profiles';
import * as processor from '../../nsm/commands/processor';
import * as spi from '../../nsm/commands/spi';
import { allCommands } from '../../nsm/table';
import type { ModelledType } from './profiles';

const { setIsolationMode, getIsolationMode, setPowerMode, getPowerMode } = ports;

/** The first row that holds a command decides. Every kind answers a command that is in none. */
const rows: [kinds: ModelledType[], commands: object[]][] = [
  [['GPU', 'PCIeBridge', 'Baseboard'], [[baseboard.getClockOutputs]]],
  [['Baseboard'], [baseboard, leaks, spi, [environmentals.getAltitudePressure]]],
  [
    ['Switch'],
    [[setIsolationMode, getIsolationMode, setPowerMode, getPowerMode, ports.getFabricManagerState]],
  ],
  [['GPU'], [gpm, limits, powerProfiles, processor]],
  [
    ['GPU', 'Switch', 'PCIeBridge'],
    [configuration, diagnostics, histograms, modes, portCounters, ports],
  ],
  [
    ['GPU', 'Switch', 'PCIeBridge', 'Baseboard'],
    [environmentals, pcie],
  ],
  [['GPU', 'Baseboard', 'EROT'], [firmware]],
  [['EROT'], [ownership]],
];

export function repertoireOf(type: ModelledType): Command[] {
  return allCommands.filter((command) => {
    const row = rows.find(([, groups]) =>
      groups.some((all) => Object.values(all).includes(command)),
    );
    return row?.[0].includes(type) ?? true;
  });
}
