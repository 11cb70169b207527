# Stephan (2023), "Moment-Based Estimation of Diffusion and Adoption Parameters in Networks".
source: Exact moments
provenance: printed
exhibits:
  - exhibit: Section 7
    table: exact_monte_carlo
    kind: simulated
    columns: [mean_p, percent_bias_p, sd_p, mean_q, percent_bias_q, sd_q]
    rows:
      0.1 | 0.1 | non_aggregated: [0.1021, 2.1, 0.0237, 0.123, 23, 0.0229]
      0.1 | 0.1 | two_moment: [0.103, 3, 0.0259, 0.1217, 21.7, 0.028]
      0.1 | 0.9 | non_aggregated: [0.1003, 0.3, 0.0077, 0.8886, 1.266667, 0.0901]
      0.1 | 0.9 | two_moment: [0.1058, 5.8, 0.0222, 0.7682, 14.64444, 0.2249]
      0.5 | 0.5 | non_aggregated: [0.5039, 0.78, 0.0156, 0.5286, 5.72, 0.0263]
      0.5 | 0.5 | two_moment: [0.5049, 0.98, 0.0441, 0.5447, 8.94, 0.1065]
    causes:
      "*: mean_q": &bias >-
        We find far less bias in q, on reception probabilities that equal exhaustive enumeration.
        The paper puts its own down to outliers. docs/exact-moments.md lists what we ruled out.
      "*: percent_bias_q": *bias
  - exhibit: Section 8
    table: exact_application
    kind: not_public
    note: The paper's earlier estimate, on 37 villages. It needs periods of adoption.
    columns: [p, q]
    rows:
      non_aggregated: [0.16, 0.79]
