# Banerjee, Chandrasekhar, Duflo and Jackson (2012), "The Diffusion of Microfinance", working paper.
source: Working paper
provenance: printed
causes:
  distance_zero:
    description: >-
      In Table A-3, every household has distance 0 in the 11 villages that have a leader outside
      the giant component.
    changes_conclusion: "no"
    conclusion: >-
      Distant households are still less central, and no less often in a self-help group. Only
      clustering loses its significance.
  village_48:
    description: >-
      Village 48's rooms, beds, electricity and latrine hold the census's beds, electricity,
      latrine and tenure.
    changes_conclusion: unknown
    conclusion: >-
      Two of Table 2's twelve housing coefficients become significant at 5%. The paper already
      stars one of them, latrines, at 10%, and the other only just passes. The structural estimate
      does not move.
  one_heads_age:
    description: >-
      One head in village 72 is 40 in the public census and 26 in the survey. The paper's numbers
      follow from 26.
    changes_conclusion: "no"
    conclusion: Age is unrelated to the leaders' centrality either way.
  five_digits:
    description: The authors' village table keeps five significant digits of each network measure.
    changes_conclusion: "no"
    conclusion: Only last printed digits move.
  rounded_twice:
    description: Tables A-1 and A-2 are rounded to four decimals, and then to three.
    changes_conclusion: "no"
    conclusion: Only last printed digits move.
  no_taking_leader:
    description: The degree of taking leaders is 0 in a village that has no surveyed one.
    changes_conclusion: "no"
    conclusion: No regression uses it.
  eigenvalue_sign:
    description: Village 27's second eigenvalue keeps its minus sign, though not in the spectral gap.
    changes_conclusion: "no"
    conclusion: The lender did not enter that village, so no regression uses it.
  savings_sign:
    description: Table 4 codes savings as 1 for yes and 0 for no, and the other tables as 1 and 2.
    changes_conclusion: "no"
    conclusion: The coefficient is not significant.
  repeated_number:
    description: A number from another column or table is printed again.
    changes_conclusion: "no"
    conclusion: The paper's text does not rest on these cells.
  unpublished_simulation:
    description: >-
      The working paper's code is not public, so its simulation may differ from ours in ways that
      its text does not state. None of our readings gives all of its structural numbers.
    suspected: "yes"
    changes_conclusion: unknown
    conclusion: The article judges each structural claim under every reading.
exhibits:
  - exhibit: Table 1
    table: wp_table1
    columns: [lender_mean, lender_sd, other_mean, other_sd]
    rows:
      households: [223.209, 56.170, 165.813, 48.945]
      degree: [14.827, 2.558, 13.355, 2.443]
      clustering: [0.259, 0.046, 0.290, 0.063]
      eigenvector: [0.051, 0.009, 0.061, 0.012]
      betweenness: [0.008, 0.002, 0.010, 0.002]
      path_length: [2.293, 0.137, 2.285, 0.170]
      giant_share: [0.951, 0.026, 0.951, 0.030]
      first_eigenvalue: [15.080, 2.563, 13.553, 2.491]
      second_eigenvalue: [0.802, 0.079, 0.751, 0.302]
      spectral_gap: [0.198, 0.079, 0.194, 0.058]
      leader_degree: [18.101, 3.784, 16.120, 3.190]
      leader_degree_outward: [10.486, 2.071, 9.591, 2.039]
      leader_eigenvector: [0.073, 0.017, 0.088, 0.020]
      leader_betweenness: [0.013, 0.004, 0.018, 0.006]
      taking_leader_degree: [15.933, 6.896]
      taking_leader_eigenvector: [0.066, 0.030]
      taking_leader_betweenness: [0.011, 0.008]
      take_up: [0.185, 0.084]
      leader_take_up: [0.248, 0.125]
      age: [47.130, 2.139, 47.985, 2.186]
      education: [4.920, 0.993, 5.157, 0.935]
      rooms: [2.288, 0.404, 2.413, 0.241]
      beds: [0.867, 0.449, 0.852, 0.449]
      self_help_group: [0.207, 0.084, 0.227, 0.124]
      savings: [0.387, 0.098, 0.418, 0.117]
      caste_quarter: [0.627, 0.093, 0.653, 0.099]
    causes:
      "second_eigenvalue: other*": {cause: eigenvalue_sign}
      "taking_leader_degree: *": {cause: no_taking_leader}
      "rooms: *": {cause: village_48}
      "beds: *": {cause: village_48}
      "age: *": {cause: one_heads_age, note: It needs the census of people in the Social Quilts data.}
      "leader_*": {cause: five_digits}
      "education: other*": >-
        Perhaps another version of the survey: the Social Quilts copy has four more people in village
        58, and gives these two numbers, but not those of the lender's villages.
  - exhibit: Table 2
    table: wp_table2
    kind: simulated
    columns: [estimate, se]
    rows:
      1 | age: [0.000353, 0.00118]
      1 | education: [0.00126, 0.00328]
      1 | caste_code: [-0.0149, 0.00699]
      1 | Constant: [0.0879, 0.0520]
      1 | Observations: [43]
      1 | R-squared: [0.087]
      2 | age: [0.000225, 0.00124]
      2 | education: [0.00205, 0.00299]
      2 | caste_code: [-0.0138, 0.00717]
      2 | savings_code: [0.0268, 0.0266]
      2 | self_help_group: [0.0430, 0.0428]
      2 | Constant: [0.0353, 0.0761]
      2 | Observations: [43]
      2 | R-squared: [0.113]
      3 | beds: [0.00737, 0.00816]
      3 | electricity: [0.0176, 0.0220]
      3 | latrine: [0.0120, 0.0143]
      3 | Constant: [0.0117, 0.0380]
      3 | Observations: [43]
      3 | R-squared: [0.068]
      4 | age: [-0.000304, 0.00148]
      4 | education: [0.00400, 0.00386]
      4 | caste_code: [-0.0128, 0.00943]
      4 | savings_code: [0.0215, 0.0409]
      4 | self_help_group: [0.0414, 0.0418]
      4 | beds: [0.00718, 0.0108]
      4 | electricity: [0.0147, 0.0240]
      4 | latrine: [0.0163, 0.0156]
      4 | Constant: [-0.0110, 0.117]
      4 | Observations: [43]
      4 | R-squared: [0.169]
      5 | age: [-0.299, 0.317]
      5 | education: [0.944, 0.766]
      5 | caste_code: [0.978, 2.184]
      5 | Constant: [25.12, 13.89]
      5 | Observations: [43]
      5 | R-squared: [0.099]
      6 | age: [-0.324, 0.320]
      6 | education: [0.988, 0.829]
      6 | caste_code: [0.997, 2.107]
      6 | savings_code: [4.067, 7.395]
      6 | self_help_group: [-2.893, 9.808]
      6 | Constant: [20.04, 19.49]
      6 | Observations: [43]
      6 | R-squared: [0.122]
      7 | beds: [0.281, 1.431]
      7 | electricity: [-0.966, 5.068]
      7 | latrine: [3.279, 3.685]
      7 | Constant: [11.30, 7.317]
      7 | Observations: [43]
      7 | R-squared: [0.064]
      8 | age: [-0.402, 0.371]
      8 | education: [1.771, 0.990]
      8 | caste_code: [0.724, 2.437]
      8 | savings_code: [1.588, 8.785]
      8 | self_help_group: [-2.116, 10.93]
      8 | beds: [1.297, 1.892]
      8 | electricity: [2.282, 5.763]
      8 | latrine: [6.382, 3.603]
      8 | Constant: [4.323, 22.30]
      8 | Observations: [43]
      8 | R-squared: [0.266]
    causes:
      "[37] | *": {cause: village_48}
      "[48] | *": {cause: village_48, note: With one_heads_age and five_digits.}
      "*": {cause: one_heads_age, note: With five_digits.}
  - exhibit: Table 3
    table: wp_table3
    columns: [estimate, se]
    rows:
      1 | leader_eigenvector: [1.634, 0.904]
      1 | households: [-0.000382, 0.000247]
      1 | Constant: [0.150, 0.112]
      1 | Observations: [43]
      1 | R-squared: [0.293]
      2 | households: [-0.000704, 0.000188]
      2 | leader_degree: [-0.00111, 0.00231]
      2 | Constant: [0.362, 0.0573]
      2 | Observations: [43]
      2 | R-squared: [0.235]
      3 | leader_eigenvector: [1.934, 0.967]
      3 | households: [-0.000270, 0.000270]
      3 | leader_degree: [-0.00324, 0.00259]
      3 | Constant: [0.162, 0.106]
      3 | Observations: [43]
      3 | R-squared: [0.311]
      4 | leader_eigenvector: [1.843, 1.101]
      4 | households: [-0.000273, 0.000280]
      4 | leader_degree: [-0.00287, 0.00276]
      4 | savings_code: [-0.0568, 0.0940]
      4 | caste_code: [-0.0151, 0.0363]
      4 | Constant: [0.292, 0.202]
      4 | Observations: [43]
      4 | R-squared: [0.319]
      5 | leader_eigenvector: [1.254, 0.735]
      5 | households: [-0.000305, 0.000216]
      5 | leader_take_up: [0.323, 0.101]
      5 | taking_leader_eigenvector: [-0.175, 0.428]
      5 | Constant: [0.0924, 0.0915]
      5 | Observations: [43]
      5 | R-squared: [0.502]
      6 | leader_eigenvector: [1.332, 0.782]
      6 | households: [-0.000299, 0.000226]
      6 | leader_take_up: [0.317, 0.105]
      6 | taking_leader_eigenvector: [-0.253, 0.427]
      6 | savings_code: [-0.0523, 0.0854]
      6 | caste_code: [-0.00792, 0.0302]
      6 | Constant: [0.0924, 0.186]
      6 | Observations: [43]
      6 | R-squared: [0.502]
    causes:
      "6 | Constant: estimate": {cause: repeated_number, row: 5 | Constant, column: estimate}
      "6 | R-squared: *": {cause: repeated_number, row: 5 | R-squared, column: estimate}
  - exhibit: Table 4
    table: wp_table4
    columns: [estimate, se]
    rows:
      1 | leader_eigenvector: [0.3511, 0.128]
      1 | leader_degree_outward: [-0.00075, 0.00082]
      1 | Observations: [239]
      1 | R-squared: [0.943]
      2 | leader_eigenvector: [0.3491, 0.1635]
      2 | leader_degree_outward: [-0.00063, 0.00088]
      2 | households: [-0.000016, 0.00003]
      2 | savings_code: [0.0082, 0.0109]
      2 | caste_code: [0.0049, 0.0031]
      2 | Observations: [239]
      2 | R-squared: [0.944]
    causes:
      "2 | savings_code: estimate": {cause: savings_sign}
      "*": {cause: five_digits}
  - exhibit: Table 5
    table: wp_table5
    kind: simulated
    columns: [estimate, se]
    rows:
      1 | households: [-0.000721, 0.000185]
      1 | Constant: [0.346, 0.0469]
      1 | Observations: [43]
      1 | R-squared: [0.232]
      2 | degree: [-0.00779, 0.00443]
      2 | Constant: [0.300, 0.0712]
      2 | Observations: [43]
      2 | R-squared: [0.056]
      3 | clustering: [0.0693, 0.304]
      3 | Constant: [0.167, 0.0785]
      3 | Observations: [43]
      3 | R-squared: [0.001]
      4 | path_length: [-0.100, 0.0848]
      4 | Constant: [0.414, 0.193]
      4 | Observations: [43]
      4 | R-squared: [0.027]
      5 | first_eigenvalue: [-0.00851, 0.00455]
      5 | Constant: [0.313, 0.0737]
      5 | Observations: [43]
      5 | R-squared: [0.067]
      6 | second_eigenvalue: [-0.156, 0.188]
      6 | Constant: [0.310, 0.152]
      6 | Observations: [43]
      6 | R-squared: [0.021]
      7 | households: [-0.000278, 0.000737]
      7 | degree: [-0.0231, 0.0264]
      7 | clustering: [0.348, 0.684]
      7 | path_length: [-0.219, 0.364]
      7 | first_eigenvalue: [0.00718, 0.0205]
      7 | second_eigenvalue: [-0.0179, 0.304]
      7 | Constant: [0.906, 0.839]
      7 | Observations: [43]
      7 | R-squared: [0.267]
    causes:
      "*: estimate": {cause: five_digits}
  - exhibit: Table 6
    table: wp_table6
    kind: simulated
    reading: worded
    columns: [estimate, se]
    rows:
      wp_information_worded | q_n: [0.10, 0.0481]
      wp_information_worded | q_p: [0.50, 0.1693]
      wp_information_worded | q_n - q_p: [-0.40, 0.1718]
      endorsement_eigenvector_worded | q_n: [0.10, 0.0382]
      endorsement_eigenvector_worded | q_p: [0.45, 0.1544]
      endorsement_eigenvector_worded | lambda: [0.15, 0.1227]
      endorsement_eigenvector_worded | q_n - q_p: [-0.40, 0.1635]
      distance_worded | rho: [-0.25, 0.0404]
      alternative_moments_worded | q_n: [0.05, 0.0318]
      alternative_moments_worded | q_p: [0.60, 0.1444]
      alternative_moments_worded | q_n - q_p: [-0.55, 0.1449]
      placebo_tile_worded | q_n: [0.90, 0.0336]
      placebo_tile_worded | q_p: [0.80, 0.0763]
      placebo_tile_worded | q_n - q_p: [0.10, 0.0766]
      nested_worded | q_n: [0.15, 0.2558]
      nested_worded | q_p: [0.90, 0.1247]
      nested_worded | rho: [-0.05, 0.0620]
      nested_worded | q_n - q_p: [-0.75, 0.2784]
    causes:
      "endorsement_eigenvector_worded | q_n - q_p: estimate":
        {cause: unpublished_simulation, note: The paper's -0.40 is not its own 0.10 less 0.45.}
      "alternative_moments_worded | q_n: estimate":
        {cause: unpublished_simulation, note: Page 27 gives this estimate as 0.10.}
      "*": &unpublished {cause: unpublished_simulation}
  - exhibit: Table 7
    table: wp_table7
    kind: simulated
    reading: worded
    columns: [p5, median, p95]
    rows:
      wp_information_worded | distance_worded: [-0.058, -0.037, -0.004]
    causes:
      "*": *unpublished
  - exhibit: Section 5.3
    table: wp_counterfactual
    kind: simulated
    reading: worded
    note: At the paper's own rates. It prints 20.2 and 81 as "more than" and "over".
    columns: [take_up, informed]
    rows:
      the paper's parameters | estimate: [20.2, 81]
      the paper's parameters | q_n = 0: [13.7, 57]
    causes:
      "*": *unpublished
  - exhibit: Table 8
    table: wp_table8
    kind: simulated
    reading: worded
    columns: [estimate, se]
    rows:
      1 | leader_eigenvector: [0.1069, 0.0471]
      1 | leader_degree: [0.00048, 0.00022]
      1 | Observations: [239]
      1 | R-squared: [0.983]
      2 | leader_eigenvector: [0.0781, 0.0640]
      2 | leader_degree: [0.00058, 0.00018]
      2 | households: [0.000003, 0.000018]
      2 | savings_code: [0.00196, 0.0060]
      2 | caste_code: [-0.0064, 0.0015]
      2 | Observations: [239]
      2 | R-squared: [0.986]
      3 | leader_eigenvector: [0.1052, 0.1635]
      3 | leader_degree: [0.00014, 0.000298]
      3 | Observations: [196]
      3 | R-squared: [0.983]
      4 | leader_eigenvector: [0.1148, 0.0593]
      4 | leader_degree: [0.00016, 0.00042]
      4 | Observations: [196]
      4 | R-squared: [0.977]
    causes:
      "3 | leader_eigenvector: se":
        {cause: repeated_number, table: wp_table4, row: 2 | leader_eigenvector, kind: exact}
      "[123] | *": *unpublished
  - exhibit: Table A-1
    table: wp_table_a1
    columns: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
    rows:
      households: [1.000]
      degree: [0.177, 1.000]
      clustering: [-0.162, 0.362, 1.000]
      eigenvector: [-0.873, 0.006, 0.054, 1.000]
      betweenness: [-0.843, -0.483, 0.155, 0.712, 1.000]
      path_length: [0.535, -0.598, -0.018, -0.713, -0.181, 1.000]
      giant_share: ["-", 0.250, -0.107, 0.135, 0.086, -0.271, 1.000]
      first_eigenvalue: [0.254, 0.968, 0.333, -0.118, -0.547, -0.510, 0.240, 1.000]
      second_eigenvalue: [0.389, -0.242, 0.406, -0.480, -0.062, 0.711, -0.098, -0.230, 1.000]
      spectral_gap: [-0.389, 0.242, -0.406, 0.480, 0.062, -0.711, 0.098, 0.230, -1.000, 1.000]
    causes:
      "*": {cause: rounded_twice}
  - exhibit: Table A-2
    table: wp_table_a2
    columns: [Comp1, Comp2, Comp3, Comp4, Comp5, Comp6, Comp7, Comp8, Comp9, Comp10]
    rows:
      eigenvalue: [3.863, 2.955, 1.747, 0.992, 0.262, 0.084, 0.054, 0.028, 0.014, 0.000]
      difference: [0.907, 1.209, 0.755, 0.730, 0.178, 0.030, 0.026, 0.014, 0.014, "-"]
      proportion: [0.386, 0.296, 0.175, 0.099, 0.026, 0.008, 0.005, 0.003, 0.001, 0.000]
      cumulative: [0.386, 0.682, 0.857, 0.956, 0.982, 0.990, 0.996, 0.999, 1.000, 1.000]
    causes:
      "eigenvalue: *": {cause: five_digits}
      "*": {cause: rounded_twice}
  - exhibit: Table A-2
    table: wp_table_a2
    columns: [Comp1, Comp2, Comp3, Comp4, Comp5, Comp6, Comp7, Comp8, Comp9, unexplained]
    rows:
      households: [-0.374, 0.325, -0.233, 0.089, -0.082, 0.499, 0.645, -0.006, -0.142, 0.000]
      degree: [0.154, 0.517, 0.242, -0.031, -0.152, -0.010, 0.081, -0.070, 0.784, 0.000]
      clustering: [-0.048, 0.072, 0.699, -0.218, 0.482, 0.366, -0.046, -0.235, -0.181, 0.000]
      eigenvector: [0.427, -0.224, 0.185, 0.017, -0.457, 0.592, -0.095, 0.406, -0.028, 0.000]
      betweenness: [0.217, -0.466, 0.255, 0.139, 0.195, -0.261, 0.699, 0.169, 0.169, 0.000]
      path_length: [-0.465, -0.174, -0.097, 0.003, 0.398, 0.184, -0.218, 0.593, 0.391, 0.000]
      giant_share: [0.125, 0.125, 0.051, 0.939, 0.210, 0.097, -0.158, -0.069, -0.034, 0.000]
      first_eigenvalue: [0.116, 0.538, 0.197, -0.034, 0.053, -0.336, 0.060, 0.625, -0.384, 0.000]
      second_eigenvalue: [-0.424, -0.098, 0.353, 0.143, -0.379, -0.144, -0.032, 0.001, -0.027, 0.000]
      spectral_gap: [0.424, 0.098, -0.353, -0.143, 0.379, 0.144, 0.032, -0.001, 0.027, 0.000]
    causes:
      "*": {cause: rounded_twice}
  - exhibit: Table A-3
    table: wp_table_a3
    columns: [estimate, se]
    rows:
      1 | degree: [-0.0301, 0.00114]
      1 | Constant: [1.259, 0.0133]
      1 | Observations: [7986]
      1 | R-squared: [0.080]
      2 | clustering: [-0.162, 0.0366]
      2 | Constant: [1.021, 0.0125]
      2 | Observations: [7986]
      2 | R-squared: [0.002]
      3 | betweenness: [-9.473, 0.774]
      3 | Constant: [1.045, 0.00987]
      3 | Observations: [7986]
      3 | R-squared: [0.018]
      4 | eigenvector: [-3.523, 0.194]
      4 | Constant: [1.152, 0.0125]
      4 | Observations: [7986]
      4 | R-squared: [0.040]
      5 | rooms: [-0.0688, 0.00645]
      5 | Constant: [1.137, 0.0169]
      5 | Observations: [7986]
      5 | R-squared: [0.014]
      6 | beds: [-0.0170, 0.00597]
      6 | Constant: [0.994, 0.00981]
      6 | Observations: [7986]
      6 | R-squared: [0.001]
      7 | electricity: [0.158, 0.0129]
      7 | Constant: [0.746, 0.0208]
      7 | Observations: [7983]
      7 | R-squared: [0.019]
      8 | latrine: [0.0681, 0.00940]
      8 | Constant: [0.812, 0.0246]
      8 | Observations: [7985]
      8 | R-squared: [0.007]
      9 | education: [-0.00895, 0.00217]
      9 | Constant: [0.845, 0.0140]
      9 | Observations: [3659]
      9 | R-squared: [0.005]
      10 | tenure: [-0.0130, 0.00964]
      10 | Constant: [0.991, 0.0150]
      10 | Observations: [7839]
      10 | R-squared: [0.000]
      11 | general_or_obc: [-0.0123, 0.0206]
      11 | Constant: [0.810, 0.0167]
      11 | Observations: [3646]
      11 | R-squared: [0.000]
      12 | savings: [-0.0605, 0.0202]
      12 | Constant: [0.825, 0.0122]
      12 | Observations: [3659]
      12 | R-squared: [0.002]
      13 | self_help_group: [0.0465, 0.0454]
      13 | Constant: [0.801, 0.00999]
      13 | Observations: [3659]
      13 | R-squared: [0.000]
    causes:
      "[5-8] | *": &both {cause: distance_zero, note: With village_48.}
      "10 | *": *both
      "*": {cause: distance_zero}
