# Jackson, Rodriguez-Barraquer and Tan (2012), "Social Capital and Social Quilts", AER 102(5).
# The values are the paper's, without their pages. We have not checked its text.
source: Social Quilts
provenance: printed
causes:
  quilts_last_village:
    description: >-
      The authors' script resets its totals for each village, so their clustering is that of
      village 77 alone.
    changes_conclusion: "no"
    conclusion: Pooled clustering is 0.21 to 0.27, and support is still about three times that.
  quilts_tie:
    description: >-
      Below its diagonal, Table 2 prints 75 less the opposite count, so a tied village counts as
      above.
    changes_conclusion: "no"
    conclusion: Neither 44 nor 45 of the villages is significantly more than half.
  quilts_rounded_means:
    description: >-
      Table 4 divides means that are already rounded to three decimals, and a village with no pair
      of a class counts as support 0. Found by comparison.
    changes_conclusion: "no"
    conclusion: >-
      Linked pairs have over three times the support in every class. For two members of
      microfinance the ratio is 4.75, not 3.99, and still the lowest of its three.
  quilts_subsample:
    description: >-
      Table 5 may be fitted on an unseeded sample of three linked and three unlinked partners a
      person. The authors' README offers a subsample, but its design is our guess, and two
      coefficients miss it by over 6 standard deviations.
    suspected: "yes"
    changes_conclusion: "no"
    conclusion: On all pairs, every coefficient has the published sign.
exhibits:
  - exhibit: Table 1
    table: quilts_table1
    columns: [Fav, PF, IF, H, All]
    rows:
      Support: [0.717, 0.72, 0.733, 0.661, 0.696]
      Clustering, pooled: [0.234, 0.257, 0.249, 0.236, 0.222]
      Support over clustering, mean of villages: [2.94]
      Support over clustering, s.d. of villages: [0.38]
    causes:
      "Support: IF": Perhaps a misprint. The authors' own result file has 0.72237, as we do.
      "Clustering*":
        {cause: quilts_last_village, row: "Clustering, last village alone", column: "{column}"}
  - exhibit: Table 2
    table: quilts_table2
    columns: [Fav, PF, IF, H, All]
    rows:
      Fav: ["-", 30, 24, 72, 60]
      PF: [45, "-", 38, 69, 56]
      IF: [51, 37, "-", 72, 57]
      H: [3, 6, 3, "-", 6]
      All: [15, 19, 18, 69]
    causes:
      "PF: Fav":
        cause: quilts_tie
        table: quilts_comparisons
        row: All | PF | Fav
        column: above_reproduced
  - exhibit: Footnote 42
    table: quilts_linked_test
    columns: [links, unlinked_pairs]
    rows:
      fewest links: [115, 4350]
      most links: [843, 76972]
  - exhibit: Section 6.6
    table: quilts_random_graph
    kind: not_public
    note: The paper controls for distance, from GPS that is not public.
    columns: [support]
    rows:
      mean: [2.4]
  - exhibit: Table 3
    table: quilts_table3
    kind: not_public
    note: The authors drop households without GPS, which is not public.
    columns: [estimate]
    rows:
      favor | population: [-0.00008]
      favor | education: [0.02723]
      favor | rooms_per_person: [0.1401]
      favor | electricity: [-0.01986]
      favor | latrine: [-0.06683]
      favor | microfinance: [-0.06485]
      hedonic | population: [-0.00005]
      hedonic | education: [0.02669]
      hedonic | rooms_per_person: [0.3626]
      hedonic | electricity: [-0.1025]
      hedonic | latrine: [-0.09043]
      hedonic | microfinance: [-0.01758]
  - exhibit: Table 4
    table: quilts_table4
    columns: [ratio, highest_unlinked, highest_linked]
    rows:
      education | both below: [5.09, 26, 25]
      education | mixed: [5.49, 3, 25]
      education | both above: [4.79, 46, 25]
      subcaste | different: [6.35, 0, 3]
      subcaste | same: [3.16, 75, 72]
      gender | both male: [3.48, 75, 16]
      gender | mixed: [5.91, 0, 30]
      gender | both female: [6.09, 0, 29]
      microfinance | neither: [6.76, 7, 14]
      microfinance | mixed: [6.91, 5, 8]
      microfinance | both: [3.99, 26, 16]
    causes:
      "gender | both male: ratio":
        {cause: quilts_rounded_means, note: Ours and the reproduced ratio are both 3.44.}
      "*: ratio": {cause: quilts_rounded_means}
  - exhibit: Table 5
    table: quilts_table5
    columns: [estimate]
    rows:
      linked | female: [0.075]
      linked | age: [0.001]
      linked | education: [0.0016]
      linked | rooms_per_person: [-0.058]
      linked | household_size: [-0.017]
      linked | Constant: [0.399]
      unlinked | female: [-0.136]
      unlinked | age: [0.005]
      unlinked | education: [0.0017]
      unlinked | rooms_per_person: [0.031]
      unlinked | household_size: [0.0005]
      unlinked | Constant: [-1.18]
    causes:
      "*": {cause: quilts_subsample, table: quilts_table5_subsample, column: mean, kind: simulated}
