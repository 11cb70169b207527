"""The full likelihood of the information model, with hearing from outside, by sampling."""
