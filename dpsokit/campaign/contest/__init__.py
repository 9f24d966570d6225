"""A tournament for a class, on top of a campaign."""
