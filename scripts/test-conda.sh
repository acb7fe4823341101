#!/bin/bash
# usage: scripts/test-conda.sh VERSION [CMAKE_OPTION...]
# Builds against conda-forge's newest OpenCV of a VERSION, such as 4, 5 or 4.10, with its newest gcc,
# and runs the tests.
source "$(dirname "$0")/common.sh"

[[ ${1:-} =~ ^[0-9]+(\.[0-9]+)*$ ]] || die "usage: $0 VERSION [CMAKE_OPTION...]"
install_packages cmake ninja-build python3-{numpy,opencv}
find_examples
conda_environment "opencv-$1" "libopencv=$1" eigen gtest benchmark nanoflann gxx

build=$root/build/conda-$1
CXX=$environment/bin/g++ cmake -S "$root" -B "$build" -DCMAKE_PREFIX_PATH="$environment" \
    -DPython3_EXECUTABLE="$python" -DINCIDENCE_OPENCV_DOC="$examples" "${@:2}"
cmake --build "$build" "${keep_going[@]}"
# The install tests build with the system's compiler, whose C++ library is older.
ctest --test-dir "$build" --output-on-failure --no-tests=error --exclude-regex '^install_' \
    --parallel "$CMAKE_BUILD_PARALLEL_LEVEL"
