# [memory in MB, minutes, seconds]. A rule asks a cluster for the first two, and a retry doubles
# both. The third is its mean job, which orders the work and paces the progress bar.
# The comments are the rule's largest job on the real data (docs/performance.md). The request is
# 1.5 times the memory plus 300 MB for Snakemake, and 4 times the time plus a minute, rounded up.
# A rule that may compile a kernel gets the compiler's memory on top (pipeline/memory.py).
article: [500, 2, 4.0]  # 129 MB, 4.0 s
audit_chart: [900, 2, 14.2]  # 349 MB, 14.2 s
audit_coverage: [800, 3, 23.8]  # 276 MB, 23.9 s
audit_findings: [700, 2, 5.7]  # 266 MB, 5.7 s
audit_logit_slopes: [600, 2, 3.8]  # 142 MB, 3.8 s
audit_noise: [600, 2, 11.8]  # 145 MB, 14.3 s
bootstrap: [600, 2, 0.4]  # 140 MB, 0.5 s
census: [600, 2, 0.5]  # 137 MB, 0.5 s
claims: [500, 2, 0.9]  # 121 MB, 0.9 s
compile_kernel: [900, 2, 3.4]  # 368 MB, 5.0 s
compile_sampler: [1000, 3, 23.2]  # 461 MB, 23.2 s
divergence: [500, 2, 0.6]  # 117 MB, 0.9 s
dynamics: [600, 2, 5.6]  # 184 MB, 5.6 s
estimates: [500, 2, 0.3]  # 84 MB, 0.4 s
exact_application: [800, 2, 2.7]  # 271 MB, 2.7 s
exact_monte_carlo: [800, 2, 8.5]  # 289 MB, 8.5 s
illustration: [1100, 2, 3.3]  # 468 MB, 3.3 s
leads: [600, 2, 7.0]  # 192 MB, 7.0 s
likelihood_chain: [600, 2, 8.2]  # 145 MB, 13.4 s
likelihood_findings: [800, 2, 7.1]  # 310 MB, 7.1 s
likelihood_fold: [600, 2, 9.1]  # 146 MB, 12.9 s
likelihood_posterior: [700, 2, 4.8]  # 266 MB, 4.8 s
likelihood_rivals: [700, 2, 5.1]  # 251 MB, 5.1 s
logit: [700, 2, 1.6]  # 205 MB, 1.7 s
lottery_power: [700, 2, 8.5]  # 248 MB, 8.5 s
main_estimates: [700, 2, 3.8]  # 217 MB, 3.8 s
main_figures: [600, 2, 2.4]  # 148 MB, 2.4 s
manifest: [500, 2, 0.8]  # 89 MB, 0.8 s
network_advice: [700, 2, 15]
network_chains: [700, 2, 30]
network_estimates: [700, 2, 15]
network_fold: [700, 2, 10]
network_layers: [700, 2, 4]
network_simulate: [700, 2, 1]
network_sociability: [700, 2, 2]
network_village: [700, 2, 0.5]
network_exhibits: [700, 2, 1.8]  # 207 MB, 1.8 s
own_villages: [2000, 5, 1.0]  # Depends on your data.
quilt_covariates: [900, 2, 4.9]  # 340 MB, 4.9 s
quilt_simulations: [700, 2, 6.2]  # 212 MB, 6.2 s
quilt_support: [800, 2, 7.6]  # 321 MB, 7.6 s
quilt_theory: [700, 2, 4.2]  # 201 MB, 4.2 s
quilt_village: [500, 2, 0.5]  # 94 MB, 0.7 s
readings: [800, 4, 8.0]  # 279 MB, 32.7 s
reduced_form: [700, 2, 10.3]  # 251 MB, 10.3 s
science_structural: [800, 3, 28.6]  # 320 MB, 28.6 s
score: [400, 2, 0.3]  # 31 MB, 0.7 s
scorecard: [500, 2, 1.1]  # 119 MB, 1.1 s
seeding_comparison: [1200, 3, 22.2]  # 580 MB, 22.2 s
similarity_chains: [600, 8, 68.4]  # 156 MB, 97.6 s
similarity_posterior: [800, 2, 9.5]  # 330 MB, 9.5 s
simulate: [600, 2, 0.5]  # 147 MB, 1.8 s
structural_tables: [800, 2, 10.3]  # 317 MB, 10.3 s
surface: [500, 2, 0.3]  # 121 MB, 0.4 s
synthetic_experiment: [600, 2, 0.5]  # 151 MB, 0.5 s
synthetic_survey: [600, 2, 1.0]  # 138 MB, 1.0 s
synthetic_villages: [700, 2, 1.3]  # 258 MB, 1.3 s
village: [500, 2, 0.3]  # 89 MB, 0.4 s
village_table: [700, 2, 5.8]  # 215 MB, 5.8 s
welfare_analysis: [800, 2, 11.3]  # 278 MB, 11.3 s
