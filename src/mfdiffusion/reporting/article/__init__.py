"""What a reader is told: the articles and their claims, the import page, a run's last lines."""
