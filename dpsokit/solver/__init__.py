"""`solve` and `Swarm`: a name or a function goes in, and a result comes out."""
