# Banerjee, Chandrasekhar, Duflo and Jackson (2013), Science 341. We have not seen its structural
# tables in print, so each exhibit's note says who quotes them.
source: Science, structural results
provenance: quoted
reading: two_step
exhibits:
  - exhibit: Information model
    table: science_estimates
    kind: simulated
    note: >-
      As the R replication's noEndorsement.Rmd quotes it (line 1131, at commit 1472c09 of
      sakinashibuya/MFdiffusion_replication).
    columns: [estimate]
    rows:
      information | q_n: [0.05]
      information | q_p: [0.35]
  - exhibit: Endorsement model
    table: science_estimates
    kind: simulated
    note: &slides >-
      From Jackson's course slides (Social and Economic Networks, week 5), for which we can give no
      address.
    columns: [estimate, se]
    rows:
      endorsement | q_n: [0.05, 0.01]
      endorsement | q_p: [0.55, 0.13]
      endorsement | lambda: [-0.20, 0.16]
    causes:
      "*: se": Perhaps fresh draws at each grid point, or the authors' grid. We have not shown it.
  - exhibit: Counterfactual
    table: science_counterfactual
    kind: simulated
    note: *slides
    columns: [take_up, informed]
    rows:
      published: [20.7, 85.8]
      q_n = 0: [13.8, 58.9]
    causes:
      "*": Perhaps the authors made fewer draws than we do. The slides do not say.
