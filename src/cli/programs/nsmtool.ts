import { nsmtool } from '../nsmtool';
import { runProgram } from '../program';

runProgram('nsmtool', nsmtool);
