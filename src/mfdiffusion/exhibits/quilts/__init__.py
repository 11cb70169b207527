"""The exhibits of Social Quilts."""
