"""From simulated moments to estimates and their errors."""
