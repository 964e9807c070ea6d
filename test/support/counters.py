"""Reads a counters object twice, with no code of ours, and tries to damage it. Prints JSON."""
import json, mmap, os, struct, sys
import dbus

bus = dbus.bus.BusConnection(os.environ["DBUS_SYSTEM_BUS_ADDRESS"])
counters = bus.get_object("xyz.openbmc_project.NSM", sys.argv[1])
name = "com.nvidia.Dump.Counters"
about = counters.GetAll(name, dbus_interface=dbus.PROPERTIES_IFACE)
headers = ["key", "time", *about["CountersHeaders"]]
layout = "=IQ" + ("b" if about["CounterType"].endswith(".INT8") else "I") * (len(headers) - 2)
first, second = (counters.GetFd(dbus_interface=name).take() for _ in range(2))


def succeeds(attempt):
    try:
        attempt()
        return True
    except OSError:
        return False


data = os.read(first, 1 << 20)
attempts = [
    lambda: os.pwrite(first, b"x", 0),
    lambda: os.ftruncate(first, 0),
    lambda: os.ftruncate(first, 1 << 21),
    lambda: mmap.mmap(first, 0),
]
print(json.dumps({
    "file": os.readlink(f"/proc/self/fd/{first}"),
    "rows": [dict(zip(headers, row)) for row in struct.iter_unpack(layout, data)],
    "damaged": any(map(succeeds, attempts)),
    "secondSize": len(os.read(second, 1 << 20)),
}))
