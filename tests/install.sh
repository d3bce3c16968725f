#!/usr/bin/env bash
# Installs Bellman in each of its ways, in a scratch folder, and solves on the native engine there.
# Needs a finished build without sanitizers: build, or $BELLMAN_BUILD.
set -euo pipefail
. "$(dirname "$(readlink -f "$0")")/../scripts/setup.sh"
install_packages "${run_packages[@]}" git make luarocks

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
build=$(cd "$build" && pwd)
cd "$scratch"
unset "${!LUA_@}"
cp -r "$root/examples/c" example
cp "$root/examples/yaml/repairs-domain.yaml" domain.yaml
cp "$root/examples/yaml/repairs-small-problem.yaml" problem.yaml
sed -n '/^```lua file=knapsack.lua$/,/^```$/{/^```/!p}' "$root/README.md" >knapsack.lua

# expect PATTERN COMMAND...
expect() {
  local pattern=$1 output
  shift
  output=$("$@" 2>&1) && [[ $output =~ $pattern ]] && return
  printf '%s\nshould print %s, but printed:\n%s\n' "$*" "$pattern" "$output" >&2
  return 1
}

# solves COMMAND: with an empty kernel cache, so that the installed code does the compiling.
solves() {
  XDG_CACHE_HOME=$(mktemp -d -p "$scratch")
  export XDG_CACHE_HOME
  expect 'optimal.cost: 90.*native engine' "$1" solve knapsack.lua --engine native
  expect 'optimal.cost: 7744.*native engine' "$1" solve domain.yaml problem.yaml --engine native
}

stands_alone() {
  if grep -rlF -e "$root/lua" -e "$root/src" -e "$root/include" -e "$build/" "$1"; then
    echo "These installed files name the checkout" >&2
    return 1
  fi
}

echo "cmake --install, moved afterwards"
quietly cmake --install "$build" --prefix "$scratch/first"
prefix="$scratch/it's moved"
mv first "$prefix"
stands_alone "$prefix"
ln -s "$prefix/bin/bellman" link
solves ./link
mv "$prefix" prefix
solves prefix/bin/bellman

echo "The C example, by CMake and by pkg-config"
quietly cmake -S example -B example/build "-DCMAKE_PREFIX_PATH=$scratch/prefix"
quietly cmake --build example/build
expect 'optimal, cost 7744' example/build/solve domain.yaml problem.yaml
PKG_CONFIG_PATH=$(dirname "$(find prefix -name bellman.pc)")
export PKG_CONFIG_PATH
read -ra flags < <(pkg-config --cflags --libs bellman)
cc -std=c11 example/solve.c "${flags[@]}" -o solve
expect 'optimal, cost 7744' env "LD_LIBRARY_PATH=$PKG_CONFIG_PATH/.." ./solve domain.yaml problem.yaml
for header in prefix/include/bellman/*.h; do
  cc -std=c11 -fsyntax-only -Iprefix/include "$header"
done

echo "The Debian package"
quietly cpack --config "$build/CPackConfig.cmake" -B package
quietly apt-get install --simulate --no-install-recommends ./package/bellman_*.deb
# Into a root of its own, to leave this system as it is. The line above has tested the dependencies.
mkdir -p system/var/lib/dpkg
PATH=$PATH:/usr/sbin:/sbin quietly dpkg --root=system --log=dpkg.log --force-depends --force-not-root \
  --install package/bellman_*.deb
stands_alone system
solves system/usr/bin/bellman

echo "LuaRocks, from a git URL"
mkdir origin
cp -r "$root"/{CMakeLists.txt,LICENSE,README.md,cmake,docs,examples,include,lua,src} origin
git -C origin init -q
git -C origin add .
git -C origin -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false commit -qm Sources
sed "s|git+file://[^\"]*|git+file://$scratch/origin|" "$root/bellman-scm-1.rockspec" >bellman-scm-1.rockspec
rocks=(luarocks --lua-version 5.4 --tree "$scratch/rocks")
CMAKE_BUILD_PARALLEL_LEVEL=$(getconf _NPROCESSORS_ONLN) \
  quietly "${rocks[@]}" build --deps-mode none bellman-scm-1.rockspec
rm -rf origin
stands_alone rocks
solves rocks/bin/bellman
eval "$("${rocks[@]}" path)"
expect '^optimal, cost 90$' lua5.4 -e 'print(dofile("knapsack.lua"):solve())'

echo "Every installation works"
