"""The target network: what the survey's sample and its layers do to the findings."""
