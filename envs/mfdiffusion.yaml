# For `snakemake --sdm conda` in a checkout. The versions are those of requirements.txt.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - matplotlib==3.11.2
      - networkx==3.6.1
      - numba==0.68.1
      - numpy==2.4.6
      - pandas==3.1.2
      - pooch==1.9.0
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - pyyaml==6.0.5
      - scipy==1.17.1
      - statsmodels==0.15.0
      - tqdm==4.70.2
