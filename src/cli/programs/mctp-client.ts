import { mctpClient } from '../mctp/client';
import { runProgram } from '../program';

runProgram('mctp-client', mctpClient);
