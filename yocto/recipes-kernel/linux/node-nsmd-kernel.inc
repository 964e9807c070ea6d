FILESEXTRAPATHS:prepend := "${THISDIR}/node-nsmd:"

NODE_NSMD_FRAGMENTS = "sandbox ${@bb.utils.filter('NODE_NSMD_TRANSPORTS', 'kernel i2c i3c kcs', d)}"
SRC_URI:append = " ${@' '.join('file://nsmd-%s.cfg' % name for name in d.getVar('NODE_NSMD_FRAGMENTS').split())}"
