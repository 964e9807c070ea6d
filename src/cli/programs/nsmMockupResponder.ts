import { mock } from '../mock';
import { runProgram } from '../program';

runProgram('nsmMockupResponder', mock);
