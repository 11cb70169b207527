"""What several studies share: Karnataka's villages, and their synthetic twins."""
