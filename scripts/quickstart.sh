#!/bin/bash
# usage: scripts/quickstart.sh [PHOTO]
# Installs the dependencies, builds the library and the samples, and draws the lines of a photo.
source "$(dirname "$0")/common.sh"

install_packages "${build_packages[@]}"
cmake -S "$root" -B "$root/build"
cmake --build "$root/build" --target incidence_samples

(($# > 0)) || find_examples
"$root/build/bin/incidence_lines" "${1:-$examples/data/building.jpg}" --out="$root/build/lines.png"
echo "The picture is $root/build/lines.png"
