"""The records of a village and its links, their storage, and measures of its graph."""
