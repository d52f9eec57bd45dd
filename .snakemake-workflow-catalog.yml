usage:
  mandatory-flags:
    desc: >-
      The run is planned by netfolio itself, so first install it beside Snakemake, with `pip install .` at
      the top of its checkout.
    flags: ""
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
