"""The method of simulated moments."""
