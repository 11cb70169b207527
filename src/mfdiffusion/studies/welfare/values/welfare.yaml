# Bhattacharya, Dupas and Kanaya (2019), "Demand and Welfare Analysis in Discrete Choice Models
# with Social Interactions". Our copy of the text has lost its tables and most of its numbers.
source: Welfare
provenance: printed
exhibits:
  - exhibit: Section 6
    table: welfare_demand
    kind: not_public
    note: The paper uses 11 villages; the public sample has 6 of them.
    columns: [spillover_percent_of_before]
    rows:
      logit | others: [33]
