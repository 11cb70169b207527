"""The welfare paper's tables and figures."""
