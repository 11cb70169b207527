# [memory in MB, minutes, seconds]. A rule asks a cluster for the first two, and a retry doubles
# both. The third is its mean job, which orders the work and paces the progress bar.
# The comments are the rule's largest job on the real data (docs/performance.md). The request is
# 1.5 times the memory plus 300 MB for Snakemake, and 4 times the time plus a minute, rounded up.
article: [500, 2, 2.5]  # 131 MB, 2.5 s
audit_chart: [900, 2, 13.9]  # 395 MB, 13.9 s
audit_coverage: [800, 2, 13.2]  # 323 MB, 13.6 s
audit_findings: [900, 2, 4.1]  # 360 MB, 4.1 s
audit_logit_slopes: [600, 2, 4.1]  # 179 MB, 4.1 s
audit_noise: [600, 2, 10.6]  # 177 MB, 13.7 s
bootstrap: [600, 2, 0.3]  # 158 MB, 0.4 s
census: [600, 2, 0.3]  # 156 MB, 0.3 s
claims: [600, 2, 1.1]  # 140 MB, 1.1 s
compile_kernel: [600, 2, 2.5]  # 157 MB, 3.7 s
compile_sampler: [600, 3, 22.4]  # Two kernels, each about 158 MB and 11.2 s.
divergence: [500, 2, 0.4]  # 132 MB, 0.6 s
dynamics: [700, 2, 4.8]  # 224 MB, 4.8 s
estimates: [500, 2, 0.1]  # 99 MB, 0.2 s
exact_application: [800, 2, 1.6]  # 319 MB, 1.6 s
exact_monte_carlo: [800, 2, 4.3]  # 324 MB, 4.3 s
illustration: [800, 2, 3.1]  # 298 MB, 3.1 s
leads: [700, 2, 9.4]  # 256 MB, 9.4 s
likelihood_chain: [600, 2, 4.8]  # 177 MB, 7.0 s
likelihood_findings: [900, 2, 6.2]  # 358 MB, 6.2 s
likelihood_fold: [600, 2, 8.3]  # 178 MB, 9.6 s
likelihood_posterior: [800, 2, 3.1]  # 309 MB, 3.1 s
likelihood_rivals: [900, 2, 10.8]  # 385 MB, 10.8 s
logit: [700, 2, 1.0]  # 231 MB, 1.0 s
main_estimates: [700, 2, 2.9]  # 266 MB, 2.9 s
main_figures: [600, 2, 1.8]  # 163 MB, 1.8 s
manifest: [500, 2, 0.4]  # 100 MB, 0.4 s
network_exhibits: [700, 2, 1.3]  # 230 MB, 1.3 s
own_villages: [2000, 5, 1.0]  # Depends on your data.
quilt_covariates: [900, 2, 3.4]  # 360 MB, 3.4 s
quilt_simulations: [700, 2, 4.2]  # 233 MB, 4.2 s
quilt_support: [900, 2, 6.0]  # 341 MB, 6.0 s
quilt_theory: [700, 2, 3.4]  # 223 MB, 3.4 s
quilt_village: [500, 2, 0.3]  # 108 MB, 0.4 s
readings: [900, 4, 10.6]  # 354 MB, 41.8 s
reduced_form: [900, 2, 6.6]  # 336 MB, 6.6 s
science_structural: [900, 4, 34.8]  # 365 MB, 34.8 s
score: [400, 2, 0.1]  # 23 MB, 0.2 s
scorecard: [600, 2, 0.5]  # 137 MB, 0.5 s
seeding_comparison: [900, 3, 17.8]  # 366 MB, 17.8 s
similarity_chains: [600, 9, 109.0]  # 187 MB, 117.5 s
similarity_posterior: [900, 2, 13.9]  # 379 MB, 13.9 s
simulate: [600, 2, 0.3]  # 182 MB, 0.6 s
structural_tables: [900, 3, 25.9]  # 369 MB, 25.9 s
surface: [600, 2, 0.2]  # 137 MB, 0.3 s
synthetic_experiment: [600, 2, 0.5]  # 151 MB, 0.5 s
synthetic_survey: [600, 2, 1.0]  # 138 MB, 1.0 s
synthetic_villages: [700, 2, 1.3]  # 258 MB, 1.3 s
village: [500, 2, 0.2]  # 105 MB, 0.2 s
village_table: [700, 2, 3.9]  # 233 MB, 3.9 s
welfare_analysis: [800, 2, 10.5]  # 302 MB, 10.5 s
