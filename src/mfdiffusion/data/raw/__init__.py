"""The raw files of the published studies. No other package knows their names."""
