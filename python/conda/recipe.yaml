# The Python package, on conda-forge's OpenCV. scripts/build-conda.sh builds it.
context:
  version: ${{ env.get("INCIDENCE_VERSION") }}

package:
  name: opencv-incidence
  version: ${{ version }}

source:
  path: ../..

build:
  script: ${{ PYTHON }} -m pip install --no-deps --no-build-isolation .

requirements:
  build:
    - ${{ compiler("cxx") }}
    - cmake
    - ninja
  host:
    - eigen
    - libopencv
    - pip
    - pybind11
    - python
    - setuptools
  run:
    - numpy
    - python

tests:
  - script: python test/python/smoke.py
    files:
      source:
        - test/python/smoke.py

about:
  summary: "Approximate incidences: batched search, model fitting and registration"
  license: Apache-2.0
  license_file: LICENSE
