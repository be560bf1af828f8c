# A recipe for Bioconda. It has not been built. Bioconda needs the url and sha256 of a published
# sdist in place of the path below, and an about/home address.
package:
  name: plr-tool
  version: "0.3.0"

source:
  path: ..

build:
  number: 0
  skip: true  # [py < 311]
  script: "{{ PYTHON }} -m pip install . --no-deps --no-build-isolation -vv"
  entry_points:
    - plr = plr_tool.cli:main
  run_exports:
    - {{ pin_subpackage("plr-tool", max_pin="x.x") }}

requirements:
  build:
    - {{ compiler("c") }}
  host:
    - python
    - pip
    - setuptools >=77
    - cython >=3.1
  run:
    - python
    - click >=8.2
    - cloudpickle >=3
    - cython >=3.1
    - dendropy >=5
    - jinja2 >=3.1
    - lxml >=5
    - matplotlib-base >=3.9
    - numpy >=1.26
    - scipy >=1.11
    - tqdm >=4.66

test:
  commands:
    - plr --version | grep "(compiled kernel)"
    - plr formats | grep ranger

about:
  license: MIT
  license_file: LICENSE
  summary: Compare and convert gene tree reconciliations with the PLR dissimilarity
