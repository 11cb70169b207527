"""From users' files to villages: `formats` reads tables, and `survey` interprets them."""
