# Cross-compiles against Debian's arm64 packages, unpacked in ARM64_ROOT by scripts/test-aarch64.sh.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)
set(CMAKE_EXE_LINKER_FLAGS_INIT -Wl,--allow-shlib-undefined) # OpenCV's own dependencies
set(CMAKE_PREFIX_PATH ${ARM64_ROOT}/usr)
set(OpenCV_DIR ${CMAKE_CURRENT_LIST_DIR})
