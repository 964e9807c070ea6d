require ${@'node-nsmd-image.inc' if d.getVar('NODE_NSMD_TRANSPORTS') else ''}
