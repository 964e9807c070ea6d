SUMMARY = "Polls NVIDIA devices over MCTP and publishes them on D-Bus"
DESCRIPTION = "A replacement for NVIDIA's nsmd: bundled JavaScript and one C++ addon."
# The others are those of the bundled packages, in dist/THIRD-PARTY-LICENSES.
LICENSE = "Apache-2.0 & MIT"
LIC_FILES_CHKSUM = "file://LICENSE;md5=3b83ef96387f14655fc854ddc3c6bd57"

FILESEXTRAPATHS:prepend = "${NODE_NSMD_RELEASES}:"
SRC_URI = "file://${BP}.tar.gz"

inherit meson systemd

DEPENDS = "nodejs"
EXTRA_OEMESON = " \
    -Dnode-headers=${STAGING_INCDIR}/node \
    -Dsystemd-unit-dir=${systemd_system_unitdir} \
"

PACKAGECONFIG ??= "${NODE_NSMD_TRANSPORTS} tools"
# These four are always built in, and need only their kernel options. mctp brings mctpd.
PACKAGECONFIG[kernel] = ",,,,mctp"
PACKAGECONFIG[demux] = ""
PACKAGECONFIG[i3c] = ""
PACKAGECONFIG[kcs] = ""
PACKAGECONFIG[serial] = "-Dserialport=true,-Dserialport=false"
PACKAGECONFIG[i2c] = "-Di2c-bus=true,-Di2c-bus=false"
PACKAGECONFIG[tools] = "-Dtools=true,-Dtools=false"
PACKAGECONFIG[simulator] = "-Dsimulator=true,-Dsimulator=false"

do_install:append() {
    install -D -m 0644 ${S}/systemd/nsmd.env ${D}${sysconfdir}/default/nsmd
    sed -i '/^NSMD_FLAGS=/d' ${D}${sysconfdir}/default/nsmd
    echo 'NSMD_FLAGS="${NODE_NSMD_FLAGS}"' >>${D}${sysconfdir}/default/nsmd
}

SYSTEMD_SERVICE:${PN} = "nsmd.service"
CONFFILES:${PN} = "${sysconfdir}/default/nsmd"

RDEPENDS:${PN} = "nodejs"
RPROVIDES:${PN} = "nsmd"
RCONFLICTS:${PN} = "nsmd"
RREPLACES:${PN} = "nsmd"
