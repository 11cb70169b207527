"""Made-up data from known parameters, in the raw layouts."""
