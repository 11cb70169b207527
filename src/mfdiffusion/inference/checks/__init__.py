"""The checks that come with a fit. `suite` puts them together."""
