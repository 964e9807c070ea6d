import { countersReader } from '../counters';
import { runProgram } from '../program';

runProgram('nsmProgressCountersReader', countersReader);
