#!/bin/bash
# usage: scripts/fuzz.sh [LIBFUZZER_FLAG...]     (default: -max_total_time=60)
# Fuzzes the samples' file readers under ASan and UBSan. A failing input is left in build/fuzz.
source "$(dirname "$0")/common.sh"

install_packages "${build_packages[@]}" "${test_packages[@]}" clang libclang-rt-dev
build=$root/build/fuzz
cmake -S "$root" -B "$build" -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=Debug \
    -DCMAKE_CXX_FLAGS_DEBUG='-O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS' \
    -DINCIDENCE_BUILD_TESTS=ON -DINCIDENCE_SANITIZE=address,undefined,fuzzer-no-link
cmake --build "$build" --target incidence_fuzz_readers

(($# > 0)) || set -- -max_total_time=60
mkdir -p "$build/corpus"
"$build/bin/incidence_fuzz_readers" -max_len=1024 -timeout=100 -malloc_limit_mb=64 -verbosity=0 \
    -print_funcs=0 -print_final_stats=1 -artifact_prefix="$build/" "$@" \
    "$build/corpus" "$root/test/fuzz/seeds" 2>&1 | sed '/^###### Rec/,/^###### End/d'
