#!/bin/bash
source "$(dirname "$0")/common.sh"

usage="usage: scripts/build-in-opencv.sh [--source=DIR] [--build=DIR] [--prefix=DIR] [-DOPTION...]

Builds the module inside an OpenCV source tree, with its Python bindings, installs the result into
a folder of its own, and tests it.

  --source=DIR  OpenCV's sources (default: Debian's source package, fetched once)
  --build=DIR   the build folder (default: $cache/build)
  --prefix=DIR  where to install (default: $cache/install)
  -DOPTION      passed on to CMake, after this script's own options"

sources='' build='' prefix=$cache/install options=()
for argument in "$@"; do
    case $argument in
        --source=?*) sources=$(realpath -m "${argument#*=}") ;;
        --build=?*) build=$(realpath -m "${argument#*=}") ;;
        --prefix=?*) prefix=$(realpath -m "${argument#*=}") ;;
        -D?*) options+=("$argument") ;;
        --help | -h) echo "$usage" && exit ;;
        *) die "$argument: unknown argument; --help lists them" ;;
    esac
done
if [[ -n $sources ]]; then
    [[ -f $sources/modules/core/CMakeLists.txt ]] || die "$sources: not an OpenCV source tree"
    # CMake ties a build folder to one source tree.
    build=${build:-$cache/build-$(cksum <<< "$sources" | cut -d' ' -f1)}
fi
build=${build:-$cache/build}

install_packages "${opencv_packages[@]}"
mkdir -p "$build"
exec 9> "$build/.lock"
flock 9

[[ -n $sources ]] || find_opencv_sources
configure_opencv "$sources" "$build" -DCMAKE_INSTALL_PREFIX="$prefix" "${options[@]}"
cmake --build "$build" --target opencv_test_incidence opencv_perf_incidence opencv_python3 \
    "${keep_going[@]}"
cmake --install "$build" > "$build/install.log"

cd "$build"
bin/opencv_test_incidence
OpenCV_DIR=$(echo "$prefix"/lib*/cmake/opencv?) \
    "$python" -B "$root/test/install/test_install.py" InsideOpenCV
export PYTHONPATH=$prefix/python:$sources/modules/python/test
"$python" -B -m unittest discover -s "$root/modules/incidence/misc/python/test"
"$python" -B "$root/modules/incidence/samples/fit_lines.py"

echo "For C++:    cmake -DCMAKE_PREFIX_PATH=$prefix"
echo "For Python: export PYTHONPATH=$prefix/python"
