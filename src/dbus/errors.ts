/** An error that crosses the bus under its D-Bus name. */
export class DBusError extends Error {
  constructor(
    override readonly name: string,
    message: string,
  ) {
    super(message);
  }
}

const named =
  (name: string) =>
  (message: string): DBusError =>
    new DBusError(name, message);
const openBmc = (name: string): ReturnType<typeof named> =>
  named(`xyz.openbmc_project.Common.${name}`);
const freedesktop = (name: string): ReturnType<typeof named> =>
  named(`org.freedesktop.DBus.Error.${name}`);

export const invalidArgument = openBmc('Error.InvalidArgument');
export const unavailable = openBmc('Error.Unavailable');
export const timeout = openBmc('Error.Timeout');
export const notAllowed = openBmc('Error.NotAllowed');
export const internalFailure = openBmc('Error.InternalFailure');
export const writeFailure = openBmc('Device.Error.WriteFailure');

export const failed = freedesktop('Failed');
export const invalidArgs = freedesktop('InvalidArgs');
export const limitsExceeded = freedesktop('LimitsExceeded');
export const noReply = freedesktop('NoReply');
export const disconnected = freedesktop('Disconnected');
export const unknownObject = freedesktop('UnknownObject');
export const unknownInterface = freedesktop('UnknownInterface');
export const unknownMethod = freedesktop('UnknownMethod');
export const unknownProperty = freedesktop('UnknownProperty');
export const propertyReadOnly = freedesktop('PropertyReadOnly');
