# [memory in MB, minutes] that each rule asks a cluster for. A retry doubles both.
# The comments are the rule's largest job on the real data (docs/performance.md). The request is
# 1.5 times the memory plus 300 MB for Snakemake, and 4 times the time plus a minute, rounded up.
audit_chart: [1000, 3]  # 409 MB, 18.4 s
audit_coverage: [900, 3]  # 334 MB, 21.9 s
audit_findings: [900, 2]  # 350 MB, 4.8 s
audit_logit_slopes: [800, 2]  # 302 MB, 6.3 s
audit_noise: [700, 4]  # 211 MB, 33.1 s
bootstrap: [600, 2]  # 142 MB, 0.3 s
census: [600, 2]  # 134 MB, 0.1 s
compile_kernel: [800, 2]  # 275 MB, 4.6 s
divergence: [500, 2]  # 118 MB, 0.7 s
dynamics: [700, 2]  # 249 MB, 8.8 s
exact_application: [800, 2]  # 331 MB, 1.9 s
exact_monte_carlo: [800, 2]  # 333 MB, 8.8 s
illustration: [800, 2]  # 318 MB, 1.7 s
leads: [800, 2]  # 271 MB, 9.3 s
logit: [700, 2]  # 206 MB, 0.1 s
main_figures: [600, 2]  # 144 MB, 1.4 s
main_estimates: [600, 2]  # 145 MB, 0.0 s
manifest: [500, 2]  # 83 MB, 0.6 s
network_exhibits: [700, 2]  # 206 MB, 0.7 s
own_villages: [2000, 5]  # Depends on your data.
estimates: [500, 2]  # 78 MB, 0.0 s
quilt_covariates: [800, 2]  # 325 MB, 9.1 s
quilt_simulations: [700, 2]  # 210 MB, 13.4 s
quilt_support: [800, 2]  # 319 MB, 11.0 s
quilt_theory: [600, 2]  # 192 MB, 3.9 s
quilt_village: [500, 2]  # 90 MB, 0.4 s
reduced_form: [900, 2]  # 336 MB, 8.6 s
science_structural: [900, 4]  # 394 MB, 38.8 s
score: [400, 2]  # 19 MB, 0.2 s
scorecard: [600, 2]  # 135 MB, 0.1 s
seeding_comparison: [800, 3]  # 302 MB, 17.0 s
simulate: [700, 2]  # 221 MB, 1.6 s
structural_tables: [800, 4]  # 321 MB, 34.8 s
surface: [500, 2]  # 120 MB, 0.1 s
synthetic_experiment: [600, 2]  # 151 MB, 0.0 s
synthetic_survey: [600, 2]  # 137 MB, 0.6 s
synthetic_villages: [800, 2]  # 308 MB, 0.7 s
village: [500, 2]  # 87 MB, 0.2 s
village_table: [700, 3]  # 231 MB, 15.5 s
welfare_analysis: [700, 2]  # 256 MB, 4.2 s
compile_sampler: [800, 2]
likelihood_chain: [800, 4]
likelihood_posterior: [800, 2]
likelihood_fold: [800, 4]
likelihood_findings: [800, 2]
