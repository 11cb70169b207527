"""The papers' claims: one module for each study, the rules of verdict, and the judging."""
