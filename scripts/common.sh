# shellcheck shell=bash
# Shared by the scripts: which Debian packages each part needs, and how to install and build.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

solver_packages=(build-essential cmake file pkg-config libjansson-dev libmuparser-dev libyaml-dev libhdf5-dev zlib1g-dev
    libcgns-dev libexpat1-dev liblz4-dev liblzma-dev)
viewer_packages=(libglfw3-dev libepoxy-dev libimgui-dev libstb-dev libsdl2-dev libgl1-mesa-dri fonts-dejavu-core)
paraview_packages=(paraview paraview-dev python3-paraview libpython3-dev python3-matplotlib libqt5svg5 xvfb)
# shellcheck disable=SC2034
petsc_packages=(petsc-dev libmetis-dev openmpi-bin)
# shellcheck disable=SC2034
test_packages=(libcmocka-dev xdotool ffmpeg imagemagick python3-pytest python3-pytest-xdist python3-numpy
    python3-meshio python3-pil python3-h5py python3-yaml python3-pip python3-setuptools python3-wheel openssh-client gmsh git strace
    man-db patchelf time python3-venv)
# shellcheck disable=SC2034
lint_packages=(libcmocka-dev clang-format clang-tidy libomp-dev shellcheck python3-venv git)
# shellcheck disable=SC2034
product_packages=("${solver_packages[@]}" "${viewer_packages[@]}" "${paraview_packages[@]}")

install_packages() {
    local missing=() package as_root=()
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        echo "There is no apt here. If the build lacks something, install your system's equivalents of: $*"
        return
    fi
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if (($(id -u))); then
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo here. As root, run: apt-get install --no-install-recommends ${missing[*]}" >&2
            exit 1
        fi
        as_root=(sudo)
    fi
    echo "Installing with ${as_root[*]:+sudo }apt-get: ${missing[*]}"
    "${as_root[@]}" apt-get update -q || echo "Some package lists could not be updated; trying with the old ones."
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -q -y --no-install-recommends --no-remove "${missing[@]}"
    # Optional parts are looked for when CMake configures.
    rm -f "$root"/build/*/.configured
}

# build PRESET [OPTIONS OF cmake --build]. It prints the log only if something fails.
build() {
    local preset=$1 folder=$root/build/$1
    shift
    mkdir -p "$folder"
    [[ -e $folder/.configured ]] || echo "Building in build/$preset; the first time takes a minute or two."
    if ! (cd "$root" && { [[ -e $folder/.configured ]] || cmake --preset "$preset"; } &&
        cmake --build --preset "$preset" --parallel "$(getconf _NPROCESSORS_ONLN)" "$@") >"$folder/build.log" 2>&1; then
        cat "$folder/build.log" >&2
        exit 1
    fi
    grep 'Building without' "$folder/build.log" || true
    touch "$folder/.configured"
}
