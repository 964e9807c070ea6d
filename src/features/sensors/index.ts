import { heartbeat } from './heartbeat';
import { power } from './power';
import { altitudePressure, energy, temperature, voltage } from './readings';
import { sum } from './sum';

export const sensors = [temperature, power, energy, voltage, altitudePressure, sum, heartbeat];
