#!/bin/bash
# usage: scripts/test-windows.sh [GTEST_FLAG...]
# Cross-compiles the module as a DLL with mingw-w64, and runs its tests under wine. Then it installs
# the DLL, and builds and runs an application on it.
source "$(dirname "$0")/common.sh"

install_packages "${compiler_packages[@]}" dpkg-dev googletest g++-mingw-w64-x86-64-posix \
    libz-mingw-w64-dev wine wine64
cross=(--toolchain "$root/cmake/mingw/toolchain.cmake" -DCMAKE_BUILD_TYPE=Release)

# OpenCV and GoogleTest are not under test, so they are built to compile quickly.
prefix=$cache/mingw
if [[ ! -f $prefix/complete ]]; then
    find_opencv_sources
    options=("${cross[@]}" -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_CXX_FLAGS_RELEASE='-O1 -DNDEBUG')
    configure_opencv "$sources" "$prefix/build-opencv" "${options[@]}" -DCPU_DISPATCH= \
        -DOPENCV_EXTRA_MODULES_PATH= '-DBUILD_LIST=core,imgproc' -DBUILD_opencv_python3=OFF \
        -DBUILD_{TESTS,PERF_TESTS,ZLIB}"=OFF" -DWITH_{EIGEN,JPEG,PNG,TBB}"=OFF" \
        -DENABLE_PRECOMPILED_HEADERS=OFF
    cmake -S /usr/src/googletest -B "$prefix/build-gtest" "${options[@]}" -DBUILD_GMOCK=OFF
    for part in opencv gtest; do
        cmake --build "$prefix/build-$part"
        cmake --install "$prefix/build-$part" > "$prefix/install-$part.log"
    done
    touch "$prefix/complete"
fi

build=$root/build/mingw
cmake -S "$root" -B "$build" "${cross[@]}" -DCMAKE_PREFIX_PATH="$prefix" \
    -DINCIDENCE_BUILD_TESTS=ON -DINCIDENCE_WERROR=ON
cmake --build "$build" "${keep_going[@]}"
cmake --install "$build" --prefix "$build/installed" > "$build/install.log"
cmake -S "$root/test/install/consumer" -B "$build/consumer" "${cross[@]}" -DWAY=package \
    -DCMAKE_PREFIX_PATH="$build/installed;$prefix"
cmake --build "$build/consumer"

runtime=$(dirname "$(x86_64-w64-mingw32-g++-posix -print-libgcc-file-name)")
export WINEPREFIX=$prefix/wine WINEDEBUG=-all
export WINEPATH="$build/installed/bin;$prefix/bin;$runtime;/usr/x86_64-w64-mingw32/lib"
wine "$build/consumer/consumer.exe"
wine "$build/bin/opencv_test_incidence.exe" "$@"
