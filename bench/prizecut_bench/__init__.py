"""Run prizecut beside its peers, and compare."""
