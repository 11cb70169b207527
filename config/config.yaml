# Every default. Change them in a file of your own (--configfile my.yaml) or with --config.
# Unknown keys are refused. config/README.md has examples and the limits.

# The raw data. null means ./data or, if that is empty, the built-in synthetic villages.
data_dir: null
# null means results/karnataka, results/synthetic or results/own, after the data.
results_dir: null
# The code page of your own CSV files, such as cp1252, where they are not Unicode.
encoding: null
# The columns of your own households table that enter the logit. null means all that can.
covariates: null
# Every random draw follows from this.
seed: 1
# A list of village ids; null means all. The leaders' logit always uses the whole sample.
# An id that YAML would change, such as 007 or 1.10, is refused unless it is in quotes.
villages: null
# Months of exposure by village, to add to or replace those of the R replication: {10: 18}.
months: {}
# The most grid points in one simulation job. Results do not depend on it.
chunk_points: 10000

bootstrap:
  draws: 1000
  # Whether the analysis main adds values to its grid until the data set its intervals' widths.
  refine_grid: false

# The true parameters of the synthetic villages.
synthetic:
  q_n: 0.05
  q_p: 0.2

paper:
  # Draws for take-up by period, communication centrality, the counterfactuals and the leads.
  # It also caps the readings' sweeps, scales the refinement near minima, and counts the runs with
  # fresh draws at each grid point.
  draws: 500

# The ways to run the diffusion paper that its words and its authors' code allow. The paper target
# runs and shows them all. docs/replication.md gives the source of each.
readings:
  # Each changes the analyses of Table 6's panels. `worded` is the headline.
  working_paper:
    worded:
      label: As worded
      switches: &worded
        second_neighbour_takeup: true
        overlapping_leader_sets: true
        centred_covariances: true
    worded_fewer: {label: "As worded, one period fewer", switches: *worded, extra_periods: -1}
    simulated:
      label: Simulated leaders
      switches: &simulated
        second_neighbour_takeup: true
        overlapping_leader_sets: true
        centred_covariances: true
        simulated_leader_sets: true
    simulated_fewer:
      label: Simulated leaders, one period fewer
      switches: *simulated
      extra_periods: -1
    coded: {label: As coded}
    coded_fewer: {label: "As coded, one period fewer", extra_periods: -1}
  # Each weights the moments of the information model. `two_step` is the headline.
  science:
    two_step: {label: "Two steps, as in R", weighting: two_step}
    fixed:
      label: The script's fixed weights
      weighting: two_step
      first_step: {q_n: 0.09, q_p: 0.45}
    identity: {label: The script's identity weights, weighting: identity}

quilts:
  # Draws for each village in the three simulation studies.
  draws: 5

exact:
  # The networks of the Monte Carlo study: the paper's twelve. A top-level `villages` list, or
  # your own data, replaces them by its first twelve.
  villages: [1, 2, 4, 12, 23, 25, 31, 32, 45, 51, 57, 73]
  samples: 96
  # Households up to this many links from a leader give a moment: 1, 2 or 3.
  max_distance: 3
  # The true (p, q) of each case.
  cases: [[0.1, 0.1], [0.1, 0.9], [0.5, 0.5]]

welfare:
  # Your own experiment, as CSV, Stata or parquet. null means main_dataset.dta in data_dir.
  file: null
  columns:
    purchased: purchasednet
    price: price
    wealth: bg_wealth
    village: cfw_id
    controls: [bg_children, bg_female_head_primarycomplete]
  # The price changes for households with wealth up to the limit.
  policy:
    price_before: 250
    price_after: 50
    wealth_limit: 8000
  # The eligible shares of Table 7.
  eligible_shares: [0.2, 0.4, 0.6]
  # The share of each village's households that is in the experiment, where not all: {1: 0.8}.
  participation: {}
  # The two villages that share an effect. null means the two most alike in wealth and controls.
  similar_villages: null
  # Also the number of samples at each size of village shock.
  bootstrap_draws: 200
  # The columns of longitude and latitude, in degrees. null means Long_home and Lat_home if the
  # file has them; without any, the spatial tables are left blank.
  coordinates: null
  # Errors have correlation exp(-distance / range). Each range gets its own estimates.
  ranges_km: [0, 0.025, 0.1, 0.25, 0.5, 1]
  # Simulated games at each size of village, for Theorems 1 and 2.
  game_samples: 16

audit:
  # Simulation noise: the number of seeds at each number of draws. 0 leaves one out.
  seeds_by_draws: {75: 100, 300: 20, 1200: 5}
  coverage:
    data_sets: 200
    simulation_draws: 50
    bootstrap_draws: 200
  # Draws for the specification chart, and for the derivative with respect to the logit.
  draws: 200
  # The chart. Each entry changes the analysis `fine`; null removes one.
  specifications:
    As in the R replication: {}
    Second neighbours' take-up: {switches: {second_neighbour_takeup: true}}
    Simulated leaders' sets: {switches: {simulated_leader_sets: true}}
    Overlapping leaders' sets: {switches: {overlapping_leader_sets: true}}
    Centred covariances: {switches: {centred_covariances: true}}
    Matlab's single leader: {switches: {matlab_single_leader: true}}
    All corrected:
      switches:
        second_neighbour_takeup: true
        simulated_leader_sets: true
        overlapping_leader_sets: true
        centred_covariances: true
    # Repairs a covariate file whose columns are the census's, shifted by one. Left out if none is.
    Village 48 corrected: {realign_covariates: true}
    Case 2 moments: {moments: case2}
    Case 3 moments: {moments: case3}
    Case 4 moments: {moments: case4}
    Alternative moments: {moments: alternative}
    Identity weights: {weighting: identity}
    Quarters: {period: quarters}
    Months: {period: months}
    One period fewer: {extra_periods: -1}

likelihood:
  # For `estimate` and `seed`: whether the likelihood lets neighbours share a taste, and whether
  # every other fit is checked against short chains of that model. The target fits both models.
  similarity: false
  similarity_check: true
  # That model's prior of the rates. `open` leaves the share that never heard open, and `flat` all
  # but assumes that everyone hears.
  prior: open
  chains: 4
  # The chains run until every rate has this effective size, or each has done the most sweeps.
  effective_size: 400
  max_sweeps: 20000
  # The target's variants aim for half that size, and the one chain in each fold of the prediction
  # for a twentieth. These are the most sweeps of each of their chains. The target's similarity
  # model may do twice a variant's, and its placebo half.
  variant_sweeps: 1000
  fold_sweeps: 500
  # Data sets made with news from outside, to try the published estimator on.
  planted_data_sets: 20

seeding:
  # Households to tell first in each village.
  k: 5
  # Draws on which the greedy choice is made, and fresh ones on which all strategies are scored.
  choice_draws: 200
  scoring_draws: 500
  # Draws of the parameters. Each gets all the choice draws, and its share of the scoring draws.
  parameter_draws: 25

network:
  # The shares of the unseen links that are added. 1 makes those not asked as sociable as the rest.
  shares: [0, 0.25, 0.5, 0.75, 1]
  # The information model is fitted at each share, as `main` is but for its grid and draws.
  grid:
    q_n:
      - 0.001
      - {start: 0, stop: 0.02, step: 0.002}
      - {start: 0.025, stop: 0.1, step: 0.005}
      - {start: 0.11, stop: 0.25, step: 0.02}
    q_p: [{start: 0.02, stop: 0.5, step: 0.02}, {start: 0.55, stop: 1, step: 0.05}]
  draws: 600
  # Histories of each village on which advice is chosen, and as many on which it is scored.
  advice_draws: 400
  # The most sweeps of each chain that estimates the layers' strengths. They aim for a quarter of
  # `likelihood.effective_size`.
  layer_sweeps: 15000

# The experiments that the target seeding simulates, to tell their power.
lottery:
  # The numbers of households to draw in each village.
  told: [2, 5, 25]
  # Simulated experiments of each design.
  data_sets: 200

# What an analysis is, unless it says otherwise: the R replication's specification.
analysis_defaults:
  # information, single_q, endorsement, endorsement_single_q, distance or nested; or a model of your
  # own, as module:name (docs/own-model.md)
  model: information
  # adopted or tile_roof
  outcome: adopted
  # An axis is a list of numbers and spans. A model uses only its own axes; one q uses q_n's.
  grid:
    q_n: [{start: 0, stop: 0.01, step: 0.001}, {start: 0.05, stop: 1, step: 0.05}]
    q_p: [{start: 0, stop: 0.1, step: 0.005}, {start: 0.15, stop: 1, step: 0.05}]
    lambda:
      - {start: -1, stop: -0.3, step: 0.1}
      - {start: -0.25, stop: 0.3, step: 0.05}
      - {start: 0.4, stop: 1, step: 0.1}
    rho: [{start: -1, stop: 0.5, step: 0.05}]
  # case1, case2, case3, case4 or alternative
  moments: case1
  # two_step or identity
  weighting: two_step
  # Simulations of each village at each grid point.
  draws: 2000
  # trimesters, quarters or months. Your own villages state their periods themselves.
  period: trimesters
  # Added to every village's number of periods.
  extra_periods: 0
  # How endorsement weighs those who told a household: eigenvector, degree or equal.
  teller_weights: eigenvector
  # Where the data says that some households were not asked about their links (docs/links.md): the
  # links added, as a multiple of those that would make them as sociable as the rest; and the number
  # of completed networks over which a village's draws are spread.
  sociability: 1
  completions: 20
  # Each changes one place where the authors' code departs from the paper (docs/model.md).
  switches:
    second_neighbour_takeup: false
    simulated_leader_sets: false
    overlapping_leader_sets: false
    centred_covariances: false
    matlab_single_leader: false

# Each entry changes analysis_defaults, or the analysis that it is `like`.
analyses:
  main: {}

  # The working paper's Table 6.
  wp_information:
    weighting: identity
    grid:
      q_n: [{start: 0.05, stop: 0.95, step: 0.05}]
      q_p: [{start: 0.05, stop: 0.95, step: 0.05}]
  single_q: {model: single_q, weighting: identity}
  endorsement_eigenvector:
    model: endorsement
    weighting: identity
    draws: 75
    grid:
      q_n: [{start: 0, stop: 0.5, step: 0.05}, {start: 0.6, stop: 1, step: 0.1}]
      q_p: [{start: 0, stop: 0.5, step: 0.05}, {start: 0.6, stop: 1, step: 0.1}]
  endorsement_degree: {like: endorsement_eigenvector, teller_weights: degree}
  endorsement_equal: {like: endorsement_eigenvector, teller_weights: equal}
  endorsement_single_q: {like: endorsement_eigenvector, model: endorsement_single_q}
  distance: {model: distance, weighting: identity, draws: 500}
  alternative_moments: {like: wp_information, moments: alternative}
  placebo_tile: {like: wp_information, outcome: tile_roof, draws: 500}
  nested:
    like: wp_information
    model: nested
    draws: 200
    grid:
      rho: [{start: -0.5, stop: 0.25, step: 0.05}]

  # The audit's.
  fine:
    draws: 3000
    grid:
      q_n: [{start: 0, stop: 0.3, step: 0.005}]
      q_p: [{start: 0, stop: 1, step: 0.01}]
