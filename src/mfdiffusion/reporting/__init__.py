"""Tables, figures and pages, and the engines of the scorecard and the claims."""
