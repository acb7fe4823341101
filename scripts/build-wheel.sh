#!/bin/bash
# usage: scripts/build-wheel.sh [FOLDER]
# Builds a wheel that needs no OpenCV where it is installed, into FOLDER (default: build/wheel), and
# tries it. It suits the version of Python that $PYTHON names, and this C library or a later one.
source "$(dirname "$0")/common.sh"

folder=$(realpath -m "${1:-$root/build/wheel}")
install_packages "${opencv_packages[@]}" "${python_packages[@]}"

# Only core and imgproc, with OpenCV's own thread pool. The module's kernels have their own
# dispatch, and AVX2 serves the filters that it takes from imgproc.
opencv=$cache/static-opencv
if [[ ! -f $opencv/complete ]]; then
    find_opencv_sources
    options=(-DOPENCV_EXTRA_MODULES_PATH= '-DBUILD_LIST=core,imgproc' -DBUILD_SHARED_LIBS=OFF
        -DBUILD_opencv_python3=OFF -DBUILD_{TESTS,PERF_TESTS}"=OFF" -DENABLE_PIC=ON
        -DWITH_{EIGEN,JPEG,PNG,TBB}"=OFF" -DCMAKE_INSTALL_{PREFIX="$opencv",LIBDIR=lib})
    [[ $(uname -m) != x86_64 ]] || options+=(-DCPU_DISPATCH=AVX2)
    configure_opencv "$sources" "$opencv/build" "${options[@]}"
    cmake --build "$opencv/build"
    cmake --install "$opencv/build" > "$opencv/install.log"
    touch "$opencv/complete"
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
CMAKE_ARGS="-DOpenCV_DIR='$(echo "$opencv"/lib/cmake/opencv?)' ${CMAKE_ARGS:-}" \
    "$python" -m pip wheel --no-index --no-build-isolation --no-deps --wheel-dir="$scratch" "$root"

wheel=$(echo "$scratch"/*.whl)
"$python" -m zipfile --extract "$wheel" "$scratch/site"
if ldd "$scratch"/site/opencv_incidence/*.so | grep libopencv; then
    die "the wheel needs a shared OpenCV"
fi
PYTHONPATH=$scratch/site "$python" "$root/test/python/smoke.py"
mkdir -p "$folder"
mv "$wheel" "$folder"
echo "The wheel is $folder/${wheel##*/}"
