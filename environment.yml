# From the project's folder: conda env create -f environment.yml
name: predprey
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .
