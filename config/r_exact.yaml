# The R replication's own settings: the defaults, with its 75 draws.
analyses:
  main:
    draws: 75
