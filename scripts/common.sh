# shellcheck shell=bash
# Shared by the scripts: which Debian packages each part needs, and how to install and build.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

solver_packages=(build-essential cmake file pkg-config libjansson-dev libmuparser-dev libyaml-dev libhdf5-dev zlib1g-dev
    libcgns-dev libexpat1-dev liblz4-dev liblzma-dev)
viewer_packages=(libcairo2-dev libglfw3-dev libepoxy-dev libimgui-dev libstb-dev libsdl2-dev libgl1-mesa-dri fonts-dejavu-core)
paraview_packages=(paraview paraview-dev python3-paraview libpython3-dev python3-matplotlib libqt5svg5 xvfb)
# shellcheck disable=SC2034
petsc_packages=(petsc-dev libmetis-dev openmpi-bin)
# shellcheck disable=SC2034
test_packages=(libcmocka-dev xdotool ffmpeg imagemagick python3-pytest python3-pytest-xdist python3-numpy
    python3-meshio python3-pil python3-h5py python3-yaml python3-pip python3-setuptools python3-wheel openssh-client gmsh git strace
    man-db openbox poppler-utils librsvg2-bin patchelf time python3-venv iproute2 chromium chromium-driver)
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
    local log=$root/build/apt.log
    mkdir -p "$root/build"
    echo "Installing with ${as_root[*]:+sudo }apt-get, whose messages go to build/apt.log: ${missing[*]}"
    "${as_root[@]}" apt-get update -q >"$log" 2>&1 || echo "Some package lists could not be updated; trying with the old ones."
    if ! "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -q -y --no-install-recommends --no-remove "${missing[@]}" >>"$log" 2>&1; then
        tail -n 20 "$log" >&2
        exit 1
    fi
    # Optional parts are looked for when CMake configures.
    rm -f "$root"/build/*/.configured
}

# python_environment FOLDER PACKAGE... makes one in build/, unless it has just those packages already.
python_environment() {
    local folder=$root/build/$1 python=python3
    shift
    [[ $(cat "$folder/installed" 2>/dev/null) != "$*" ]] || return 0
    # Debian's venv belongs to Debian's interpreter, whichever comes first on the PATH.
    [[ ! -x /usr/bin/python3 ]] || python=/usr/bin/python3
    echo "Installing in ${folder#"$root/"}: $*"
    "$python" -m venv --clear "$folder" &&
        "$folder/bin/pip" install -q --disable-pip-version-check --no-compile "$@" &&
        echo "$*" >"$folder/installed"
}

# build_percent FOLDER. A build of the kernels takes as long as some tens of other files, so each counts for that many.
build_percent() {
    awk -v kernel_weight=30 '
        FILENAME ~ /json$/ && /"file"/ { files++; kernels += /cpu_kernels\.c|build\.cu/ }
        FILENAME ~ /log$/ && /^\[ *[0-9]+%\]/ { of_files = substr($0, 2) / 100; built += /Built target kernels_/ }
        END { printf "%d\n", 100 * (of_files * files + kernel_weight * built) / (files + kernel_weight * kernels) }
    ' "$1/compile_commands.json" "$1/build.log"
}

# show_progress FOLDER PROCESS, until it is killed or the process ends. A terminal gets a bar, and a log gets a line for each fifth.
show_progress() {
    local start=$SECONDS shown=0 percent left full empty
    while kill -0 "$2" 2>/dev/null; do
        sleep 0.5
        ((SECONDS - start > 4)) || continue
        percent=$(build_percent "$1")
        left=
        ((percent < 10)) || left=", about $(((SECONDS - start) * (100 - percent) / percent / 5 * 5 + 5)) s left"
        if [[ -t 1 ]]; then
            printf -v full '%*s' $((percent * 2 / 5)) ''
            printf -v empty '%*s' $((40 - percent * 2 / 5)) ''
            printf '\r\033[K[%s%s] %d %%%s' "${full// /#}" "$empty" "$percent" "$left"
        elif ((percent / 20 > shown && percent < 100)); then
            shown=$((percent / 20))
            echo "Built $percent %$left"
        fi
    done
}

# The native build and the release share a folder. The release takes a native one over, and serves in its place.
configure() {
    local preset=$1 folder=$2 cache=$2/CMakeCache.txt
    if [[ $preset == native ]] && grep -qs '^CMAKE_BUILD_TYPE:' "$cache" && ! grep -qs '^FLUXROPE_NATIVE:BOOL=ON' "$cache"; then
        preset=release
    elif [[ $preset == release ]] && grep -qs '^FLUXROPE_NATIVE:BOOL=ON' "$cache"; then
        rm -f "$folder/.configured"
    fi
    [[ ! -e $folder/.configured ]] || return 0

    echo "Building in ${folder#"$root/"}, with the preset $preset."
    if ! (cd "$root" && cmake --preset "$preset") >"$folder/configure.log" 2>&1; then
        cat "$folder/configure.log" >&2
        exit 1
    fi
    grep 'Building without' "$folder/configure.log" || true
    touch "$folder/.configured"
}

# build PRESET [OPTIONS OF cmake --build]. It prints the log only if something fails.
build() {
    local folder=$root/build/${1/native/release} progress status=0
    mkdir -p "$folder"
    configure "$1" "$folder"
    shift

    # The compilers stay in the foreground, where Ctrl-C reaches them.
    : >"$folder/build.log"
    show_progress "$folder" $$ &
    progress=$!
    cmake --build "$folder" --parallel "$(getconf _NPROCESSORS_ONLN)" "$@" >"$folder/build.log" 2>&1 || status=$?
    kill $progress
    [[ ! -t 1 ]] || printf '\r\033[K'
    if ((status)); then
        cat "$folder/build.log" >&2
        exit 1
    fi
}
