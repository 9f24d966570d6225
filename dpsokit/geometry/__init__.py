"""The geometry of each picture, written once: `plots` paints it, and `panels` make it SVG."""
