"""Tables and figures. No other package knows matplotlib or table formats."""
