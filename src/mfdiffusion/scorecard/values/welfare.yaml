# Bhattacharya, Dupas and Kanaya (2019), "Demand and Welfare Analysis in Discrete Choice Models
# with Social Interactions". Our copy of the text has lost its tables, so their rows are blank.
source: Welfare
exhibits:
  - exhibit: Section 6
    table: welfare_demand
    kind: not_public
    note: The paper uses 11 villages; the public sample has 6 of them.
    columns: [spillover_percent_of_before]
    rows:
      logit | others: [33]
  - exhibit: Table 1
    table: welfare_summary
    kind: not_public
    note: &unseen >-
      The paper uses 11 villages; the public sample has 6 of them. We have not seen this table.
    columns: [mean]
    rows: {purchased: [""]}
  - exhibit: Table 2
    table: welfare_villages
    kind: not_public
    note: *unseen
    columns: [purchased]
    rows: {1: [""]}
  - exhibit: Table 3
    table: welfare_marginal_effects
    kind: not_public
    note: *unseen
    columns: [marginal_effect]
    rows: {logit | village take-up: [""]}
  - exhibit: Table 4
    table: welfare_demand
    kind: not_public
    note: *unseen
    columns: [after]
    rows: {logit | all: [""]}
  - exhibit: Table 5
    table: welfare_bounds
    kind: not_public
    note: *unseen
    columns: [gain_lower]
    rows: {logit | eligible: [""]}
  - exhibit: Table 6
    table: welfare_errors
    kind: not_public
    note: *unseen
    columns: [se]
    rows: {eligible | gain_lower: [""]}
  - exhibit: Table 7
    table: welfare_eligibility
    kind: not_public
    note: *unseen
    columns: [gain_lower]
    rows: {0.4 | eligible: [""]}
