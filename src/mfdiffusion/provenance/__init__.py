"""What a run was made from, and whether two runs agree."""
