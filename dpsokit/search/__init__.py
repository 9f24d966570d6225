"""The searches: the swarm and its controls, the local searches, and the exact solver."""
