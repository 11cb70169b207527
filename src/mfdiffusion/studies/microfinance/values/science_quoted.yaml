# Banerjee, Chandrasekhar, Duflo and Jackson (2013), Science 341, as another paper quotes it.
source: Science, as Omodei and Arenas quote it
provenance: quoted
exhibits:
  - exhibit: Table 3
    table: science_table3
    note: From Omodei and Arenas (2016, Applied Network Science), Table 1.
    columns: [estimate, se]
    rows:
      2 | diffusion_centrality: [0.022, 0.007]
      2 | R-squared: [0.442]
