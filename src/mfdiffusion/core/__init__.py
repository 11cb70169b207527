"""Errors, file writing and job plumbing, shared by every stage."""
