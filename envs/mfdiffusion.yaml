# For `snakemake --sdm conda`. The versions are those of requirements.txt. Jobs bring the library
# itself with them, so it is not listed. Nor is `nodefaults`: conda 26 looks for a channel of that
# name, which a mirror lacks.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - anyascii==0.3.3
      - jinja2==3.1.6
      - llvmlite==0.50.0
      - matplotlib==3.11.2
      - networkx==3.6.1
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - pillow==13.0.0
      - pooch==1.9.0
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - pyreadstat==1.3.8
      - python-calamine==0.11.0
      - pyyaml==6.0.5
      - rdata==1.1.0
      - scipy==1.17.1
      - statsmodels==0.15.0
      - tqdm==4.70.2
