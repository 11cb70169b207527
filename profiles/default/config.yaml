# Snakemake reads this on every run, over any --profile: keep cores and resources out of it.
# A run that was killed resumes by itself. The workflow holds its own lock on the results folder,
# which ends with the process, where Snakemake's would stay behind.
rerun-incomplete: true
nolock: true
# Jobs are many and short: the default solver would start a process for each decision.
scheduler: greedy
# Without `input`, which goes by the files' paths, and `code`, which goes by the scripts' dates.
# A job's recipe has the content of both.
rerun-triggers: [mtime, params, software-env]
