# The pattern also matches recipes that are no kernel, such as linux-firmware.
require ${@'node-nsmd-kernel.inc' if d.getVar('NODE_NSMD_TRANSPORTS') and bb.data.inherits_class('kernel', d) else ''}
