"""The exhibits of the R replication."""
