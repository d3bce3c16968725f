# Sourced by the scripts beside it: the packages that they need, and how to build.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${BELLMAN_BUILD:-$root/build}

run_packages=(gcc libc6-dev cmake ninja-build pkg-config libyaml-dev lua5.4 liblua5.4-dev
  lua-lpeg lua-argparse lua-dkjson)
mpi_packages=(libopenmpi-dev openmpi-bin)
test_packages=("${run_packages[@]}" "${mpi_packages[@]}" libcmocka-dev lua-busted lua-filesystem time)
check_packages=("${test_packages[@]}" clang clang-format clang-tidy libclang-rt-dev llvm lua-check)

# install_packages NAME...: installs those that are missing. Says everything on standard error.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    [ -d "$build" ] || echo "Bellman needs these, by their Debian names: $*" >&2
    return
  fi
  # No process substitution: it needs /proc, which a bare chroot lacks.
  local name known missing=() as_root=()
  known=$(dpkg-query -W -f '[${db:Status-Status} ${Package}]' "$@" 2>/dev/null) || true
  for name; do
    [[ $known == *"[installed $name]"* ]] || missing+=("$name")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  if [ "$(id -u)" != 0 ]; then
    if ! command -v sudo >/dev/null; then
      echo "Run this as root first: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  quietly "${as_root[@]}" apt-get update || echo "Going on with the package lists at hand" >&2
  # A new system may be busy with its own upgrades.
  quietly "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get -o DPkg::Lock::Timeout=300 install -y --no-install-recommends "${missing[@]}"
}

# quietly COMMAND...: shows the output only on failure, and leaves standard input alone.
quietly() {
  local output
  output=$("$@" 2>&1 </dev/null) && return
  echo "$output" >&2
  return 1
}

# configure CMAKE_OPTION...: a folder that exists keeps its generator and its other settings.
configure() {
  local generator=()
  if [ ! -f "$build/CMakeCache.txt" ]; then
    echo "Building Bellman in $build" >&2
    if command -v ninja >/dev/null; then generator=(-G Ninja); fi
  fi
  quietly cmake -S "$root" -B "$build" "${generator[@]}" "$@"
}

# compile [TARGET...]
compile() {
  quietly cmake --build "$build" --parallel "$(getconf _NPROCESSORS_ONLN)" ${1:+--target "$@"}
}
