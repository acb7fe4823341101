#!/bin/bash
# usage: scripts/test.sh [CMAKE_OPTION...]
# Installs what the tests need, builds everything and runs the tests.
# -DINCIDENCE_TEST_REBUILDS=ON adds those of FetchContent and pip, which take as long again.
source "$(dirname "$0")/common.sh"

install_packages "${build_packages[@]}" "${test_packages[@]}"
find_examples
cmake -S "$root" -B "$root/build" -DINCIDENCE_BUILD_TESTS=ON -DINCIDENCE_BUILD_BENCHMARKS=ON \
    -DINCIDENCE_BUILD_PYTHON=ON -DPython{,3}_EXECUTABLE="$python" \
    -DINCIDENCE_OPENCV_DOC="$examples" "$@"
cmake --build "$root/build" "${keep_going[@]}"
ctest --test-dir "$root/build" --output-on-failure --no-tests=error \
    --parallel "$CMAKE_BUILD_PARALLEL_LEVEL"
