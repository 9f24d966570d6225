"""Where instances come from: the catalogue, the generator, files and downloads."""
