"""What every run shares, whatever its algorithm: limits, evaluation, history and result."""
