"""Making the runs of a campaign."""
