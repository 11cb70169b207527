# Motohashi, Shibuya and Suzuki (2020), Replication of "The Diffusion of Microfinance".
source: R replication
provenance: printed
causes:
  fresh_draws:
    description: >-
      75 draws made afresh at each grid point roughen the criterion, which widens the bootstrap.
    changes_conclusion: "no"
    conclusion: q_p exceeds q_n with either error.
exhibits:
  - exhibit: Table 1
    table: logit
    columns: [estimate, se, z, p]
    rows:
      intercept: [-1.21, 0.32, -3.76, 0.00]
      rooms: [0.01, 0.09, 0.08, 0.93]
      beds: [-0.28, 0.14, -1.99, 0.05]
      electricity: [0.16, 0.12, 1.27, 0.20]
      latrine: [0.18, 0.08, 2.23, 0.03]
      rooms_per_head: [-1.02, 0.39, -2.61, 0.01]
      beds_per_head: [1.15, 0.66, 1.75, 0.08]
  # The replication's corrected Matlab column repeats its R column.
  - exhibit: Network statistics
    table: network_statistics
    columns: [R, Matlab]
    rows:
      Distance to the nearest leader: [1.342, 1.342]
      Mean distance to leaders: [2.611, 2.611]
      Distance to the nearest taking leader: [1.923, 1.862]
      Distance to the nearest non-taking leader: [1.426, 1.426]
      Next to taking leaders only: [0.075, 0.090]
      Next to non-taking leaders only: [0.405, 0.377]
      Degree: [9.656, 9.656]
  - exhibit: Table 2
    table: main_estimates
    kind: simulated
    columns: [estimate, se]
    rows:
      q_n: [0.05, 0.01]
      q_p: [0.300, 0.115]
    causes:
      "*": {cause: fresh_draws, table: fresh_draws, row: "R | {row}", column: "{column}"}
