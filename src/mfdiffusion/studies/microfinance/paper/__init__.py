"""The target paper: the working paper and the version in Science."""
