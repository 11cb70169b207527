"""The claims of the paper's three sources."""
