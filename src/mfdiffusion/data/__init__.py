"""Reading data: file formats, researchers' surveys, and the published studies' raw files."""
