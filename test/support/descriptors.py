"""Passes descriptors to and from nsmd through libdbus. descriptors.ts describes the calls."""
import json
import os
import sys
import tempfile
import time

import dbus

bus = dbus.SystemBus()


def nsmd(path):
    return bus.get_object("xyz.openbmc_project.NSM", path, introspect=False)


def get(path, interface, name):
    return nsmd(path).Get(interface, name, dbus_interface=dbus.PROPERTIES_IFACE)


def download(path, interface, name):
    with os.fdopen(get(path, interface, name).take(), "rb") as file:
        return file.read().hex()


def make_file(kind, data):
    if kind == "pipe":
        return os.pipe()[0]
    if kind == "endless":
        return os.open("/dev/zero", os.O_RDWR)
    if kind == "memfd":
        descriptor = os.memfd_create("request")
        os.write(descriptor, data)
        return descriptor
    with tempfile.NamedTemporaryFile(buffering=0) as file:
        file.write(data)
        return os.open(file.name, {"read-only": os.O_RDONLY, "append": os.O_RDWR | os.O_APPEND}[kind])


def send_raw(target, data, kind):
    descriptor = make_file(kind, bytes.fromhex(data))
    send = nsmd("/xyz/openbmc_project/NSM/Raw").get_dbus_method("SendRequest", "com.nvidia.Protocol.NSM.Raw")
    try:
        path = send(*target, dbus.types.UnixFd(descriptor), signature="yybyyh")
    except dbus.DBusException as error:
        return {"thrown": error.get_dbus_name().split(".")[-1]}
    while (status := get(path, "com.nvidia.Async.Status", "Status").split(".")[-1]) == "InProgress":
        time.sleep(0.01)
    if status != "Success":
        return {"status": status}
    value = get(path, "com.nvidia.Async.Value", "Value")
    return {"status": status, "value": repr(value).split("(")[0], "file": os.pread(descriptor, 1 << 16, 0).hex()}


print(json.dumps(globals()[sys.argv[1]](*json.loads(sys.argv[2]))))
