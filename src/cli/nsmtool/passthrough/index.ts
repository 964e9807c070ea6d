import { addSubcommands, type Define } from '../../program';
import { send, showResponse, showStatus, wait } from './commands';
import { eraseDebugInfo, eraseTrace, showDebugInfo, showLogInfo } from './dumps';

export const define: Define = (group) =>
  addSubcommands(group, {
    sendNSMCommand: { summary: 'start a command, and print its object path', define: send },
    getCommandStatus: { summary: "print a command's status", define: showStatus },
    waitCommandStatusComplete: { summary: 'wait for a command to end', define: wait },
    getNSMResponse: {
      summary: "wait for a command's response, and print it",
      define: showResponse,
    },
    getDebugInfoFromFD: { summary: 'print the dump piece fetched last', define: showDebugInfo },
    getLogInfoFromFD: { summary: 'print the log entry fetched last', define: showLogInfo },
    callEraseTraceDbusAPI: { summary: "erase a device's trace", define: eraseTrace },
    callEraseDebugInfoDbusAPI: { summary: "erase a device's saved dump", define: eraseDebugInfo },
  });
