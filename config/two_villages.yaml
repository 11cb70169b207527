# A quick trial. Two villages are too few for two-step weights.
villages: [1, 2]
analysis_defaults:
  weighting: identity
