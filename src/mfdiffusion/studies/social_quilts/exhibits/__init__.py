"""The tables and figures of Social Quilts."""
