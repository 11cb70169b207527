"""The config and the plan of a run. It joins the toolkit to the studies."""
