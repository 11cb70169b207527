"""A fit by either method, and the checks that come with it."""
