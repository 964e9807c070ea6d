IMAGE_INSTALL:append = " node-nsmd"
