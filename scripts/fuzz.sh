#!/bin/bash
# usage: scripts/fuzz.sh [LIBFUZZER_FLAG...]     (default: -max_total_time=60)
# Fuzzes the samples' file readers under ASan and UBSan. A failing input is left in build/asan.
source "$(dirname "$0")/common.sh"

install_packages "${build_packages[@]}" "${test_packages[@]}" "${sanitizer_packages[@]}"
build=$root/build/asan
configure_sanitized asan address,undefined
cmake --build "$build" --target incidence_fuzz_readers

(($# > 0)) || set -- -max_total_time=60
mkdir -p "$build/corpus"
"$build/bin/incidence_fuzz_readers" -max_len=1024 -timeout=100 -malloc_limit_mb=64 -verbosity=0 \
    -print_funcs=0 -print_final_stats=1 -artifact_prefix="$build/" "$@" \
    "$build/corpus" "$root/test/fuzz/seeds" 2>&1 | sed '/^###### Rec/,/^###### End/d'
