"""File formats: how a file of any kind becomes a table of named columns."""
