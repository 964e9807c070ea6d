import { pldmtool } from '../pldm';
import { runProgram } from '../program';

runProgram('pldmtool', pldmtool);
