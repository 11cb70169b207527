"""What a claim is, the rules of verdict, and the judging."""
