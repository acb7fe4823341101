# shellcheck shell=bash disable=SC2034
# Sourced by the other scripts: where things are, and how Debian packages are fetched.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cache=${INCIDENCE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/opencv_incidence}
python=${PYTHON:-/usr/bin/python3}
export CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}
keep_going=() # for `cmake --build`, to show every file's errors
[[ $CMAKE_GENERATOR != Ninja ]] || keep_going=(-- -k0)

compiler_packages=(g++ cmake ninja-build libeigen3-dev)
python_packages=(git python3-{dev,numpy,pip,pybind11,setuptools,venv,wheel})
build_packages=("${compiler_packages[@]}" libopencv-dev "${python_packages[@]}")
test_packages=(libgtest-dev libbenchmark-dev libnanoflann-dev python3-{build,mypy,opencv}
    pkg-config dpkg-dev file)
opencv_packages=("${compiler_packages[@]}" dpkg-dev python3-dev python3-numpy
    zlib1g-dev libjpeg-dev libpng-dev)
sanitizer_packages=(clang libclang-rt-dev)

die() {
    echo "${0##*/}: $*" >&2
    exit 2
}

# Installs those of the packages that are missing. Without apt, they are the user's to provide.
install_packages() {
    command -v apt-get > /dev/null || return 0
    local package missing=() sudo=()
    for package in "$@"; do
        [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2> /dev/null) \
            == installed* ]] || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    ((EUID == 0)) || sudo=(sudo)
    echo "Installing ${missing[*]}"
    "${sudo[@]}" apt-get update || echo "Going on with the package lists that there are." >&2
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install --yes --no-install-recommends "${missing[@]}"
}

# private_apt TYPE ARCHITECTURE COMMAND...: apt-get on the machine's own Debian sources, as deb or
# deb-src entries, with lists in the cache. It needs no root and changes nothing on the system.
private_apt() {
    local type=$1 architecture=$2 folder=$cache/apt/$1-$2 list
    shift 2
    command -v apt-get > /dev/null || die "this needs Debian's apt-get"
    mkdir -p "$folder"/{parts,lists/partial,archives/partial}
    for list in /etc/apt/sources.list /etc/apt/sources.list.d/*.{list,sources}; do
        if grep --quiet --no-messages --ignore-case debian "$list"; then
            sed -E "s/^deb(-src)? /$type /; s/^Types:.*/Types: $type/" "$list" \
                > "$folder/parts/${list##*/}"
        fi
    done
    local options=(-o Dir::Etc::SourceList=/dev/null -o "Dir::Etc::SourceParts=$folder/parts"
        -o "Dir::State::Lists=$folder/lists" -o "Dir::Cache=$folder"
        -o Dir::State::status=/dev/null -o "APT::Sandbox::User=$(id -un)"
        -o "APT::Architecture=$architecture" -o "APT::Architectures=$architecture")
    apt-get "${options[@]}" --quiet update || echo "Going on with the lists that there are." >&2
    apt-get "${options[@]}" --quiet "$@"
}

# Sets $examples to the photos and scans of opencv-doc. The package is unpacked, not installed,
# since slim images drop whatever goes under /usr/share/doc.
find_examples() {
    local inside=usr/share/doc/opencv-doc/examples
    examples=/$inside
    [[ ! -f $examples/data/building.jpg ]] || return 0
    examples=$cache/examples
    [[ ! -d $examples ]] || return 0
    mkdir -p "$cache"
    local download
    download=$(mktemp -d "$cache/download.XXXXXX")
    (cd "$download" && private_apt deb "$(dpkg --print-architecture)" download opencv-doc)
    dpkg-deb --fsys-tarfile "$download"/*.deb | tar -x -C "$download" "./$inside"
    mv "$download/$inside" "$examples"
    rm -r "$download"
}

# configure_sanitized NAME SANITIZERS [CMAKE_OPTION...]: a build with clang, in build/NAME.
configure_sanitized() {
    cmake -S "$root" -B "$root/build/$1" -DCMAKE_CXX_COMPILER=clang++ -DINCIDENCE_SANITIZE="$2" \
        -DCMAKE_BUILD_TYPE=Debug -DINCIDENCE_BUILD_TESTS=ON -DINCIDENCE_BUILD_BENCHMARKS=OFF \
        -DCMAKE_CXX_FLAGS_DEBUG='-O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS' "${@:3}"
}

# Sets $sources to Debian's source package of OpenCV.
find_opencv_sources() {
    if [[ ! -d $cache/source ]]; then
        mkdir -p "$cache"
        local download
        download=$(mktemp -d "$cache/download.XXXXXX")
        (cd "$download" && private_apt deb-src "$(dpkg --print-architecture)" source opencv)
        mv "$download" "$cache/source"
    fi
    sources=$(echo "$cache"/source/opencv-*/)
}

# configure_opencv SOURCES BUILD [CMAKE_OPTION...]: only what the module and its tests need, and
# nothing that OpenCV would download.
configure_opencv() {
    local feature small=()
    for feature in 1394 ADE FFMPEG GSTREAMER GTK IPP ITT JASPER LAPACK OPENCL OPENEXR OPENJPEG \
        PROTOBUF QUIRC TIFF V4L VA VA_INTEL VTK WEBP; do
        small+=("-DWITH_$feature=OFF")
    done
    [[ $(uname -m) != x86_64 ]] || small+=("-DCPU_DISPATCH=AVX2;AVX512_SKX")
    cmake -S "$1" -B "$2" -DOPENCV_EXTRA_MODULES_PATH="$root/modules" -DCMAKE_BUILD_TYPE=Release \
        -DBUILD_LIST=incidence,ts,imgcodecs,python3 -DBUILD_JAVA=OFF -DBUILD_opencv_apps=OFF \
        -DBUILD_opencv_python3=ON -DPYTHON3_EXECUTABLE="$python" \
        -DOPENCV_PYTHON3_INSTALL_PATH=python "${small[@]}" "${@:3}"
}

# conda_environment NAME PACKAGE...: sets $environment to a folder with these packages from
# conda-forge. It is made once for each list; delete it to get newer versions.
conda_environment() {
    environment=$cache/conda/$1
    [[ $(cat "$environment/complete" 2> /dev/null) != "${*:2}" ]] || return 0
    command -v micromamba > /dev/null || die "this needs micromamba"
    rm -rf "$environment"
    micromamba create --yes --prefix "$environment" --override-channels \
        --channel conda-forge "${@:2}"
    echo "${*:2}" > "$environment/complete"
}
