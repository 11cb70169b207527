# snakemake --profile profiles/slurm --config data_dir=...
# Each rule's memory and run time are in workflow/resources.yaml, and double on each retry.
executor: slurm
jobs: 50
retries: 2
latency-wait: 60
local-cores: 1

default-resources:
  # Without this, a rule with no input would ask for 50 GB.
  disk_mb: 1000
  # slurm_account: your-account
  # slurm_partition: your-partition

# Most jobs take a second, so they are submitted in batches. A batch runs on at most `cores`
# cores: memory is summed over the jobs that run side by side, and time over those that wait.
cores: 2
groups:
  village: villages
  quilt_village: surveys
  simulate: simulations
  network_village: layers
  network_simulate: completions
  divergence: estimation
  surface: estimation
  bootstrap: estimation
  estimates: estimation
group-components:
  villages: 40
  surveys: 40
  simulations: 44
  layers: 44
  completions: 44
  estimation: 4
