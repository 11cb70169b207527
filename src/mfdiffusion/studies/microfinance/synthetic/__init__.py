"""Made-up villages in the layout of `datav4.0`."""
