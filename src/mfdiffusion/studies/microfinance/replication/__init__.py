"""The target main: the R replication."""
