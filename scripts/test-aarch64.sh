#!/bin/bash
# usage: scripts/test-aarch64.sh [GTEST_FLAG...]
# Cross-compiles the module against Debian's arm64 OpenCV and runs its tests, on NEON, under qemu.
source "$(dirname "$0")/common.sh"

install_packages "${compiler_packages[@]}" g++-aarch64-linux-gnu qemu-user

# The arm64 packages are unpacked into a folder, which leaves the system's architectures alone.
sysroot=$cache/aarch64
if [[ ! -d $sysroot ]]; then
    private_apt deb arm64 install --download-only --yes --no-install-recommends \
        libopencv-imgproc-dev libgtest-dev
    unpacked=$(mktemp -d "$cache/download.XXXXXX")
    for package in "$cache"/apt/deb-arm64/archives/*.deb; do
        case ${package##*/} in # the cross compiler brings its own C and C++ libraries
            libc6* | libstdc++* | libgcc*) ;;
            *) dpkg-deb --extract "$package" "$unpacked" ;;
        esac
    done
    mv "$unpacked" "$sysroot"
fi

build=$root/build/aarch64
cmake -S "$root" -B "$build" --toolchain "$root/cmake/aarch64/toolchain.cmake" \
    -DARM64_ROOT="$sysroot" -DINCIDENCE_BUILD_SAMPLES=OFF -DINCIDENCE_BUILD_TESTS=ON \
    -DINCIDENCE_WERROR=ON
cmake --build "$build" --target opencv_test_incidence

libraries=$sysroot/usr/lib/aarch64-linux-gnu
qemu-aarch64 -L /usr/aarch64-linux-gnu \
    -E "LD_LIBRARY_PATH=$libraries:$libraries/blas:$libraries/lapack:$sysroot/lib/aarch64-linux-gnu" \
    "$build/bin/opencv_test_incidence" "$@"
