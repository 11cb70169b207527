"""A folder for each study. `registry` lists their records."""
