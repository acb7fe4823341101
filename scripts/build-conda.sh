#!/bin/bash
# usage: scripts/build-conda.sh [RATTLER_BUILD_OPTION...]
# Builds and tests the conda package, into build/conda. `--variant libopencv=4.13` picks an OpenCV,
# and `--variant python=3.12` a Python; the default is the newest of each.
source "$(dirname "$0")/common.sh"

conda_environment rattler-build rattler-build
INCIDENCE_VERSION=$(sed -En 's/^project\(\w+ VERSION (\S+).*/\1/p' "$root/CMakeLists.txt") \
    "$environment/bin/rattler-build" build --recipe "$root/python/conda/recipe.yaml" \
    --channel conda-forge --output-dir "$root/build/conda" "$@"
