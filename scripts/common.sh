# shellcheck shell=bash
# What the scripts share: the Debian packages, and the build.

root="$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)"
build_dir="${RULESMITH_BUILD_DIR:-$root/build}"

build_packages=(
  g++ cmake ninja-build ccache pkg-config libgmp-dev libmpfr-dev libabsl-dev libfmt-dev
  libxxhash-dev libcli11-dev nlohmann-json3-dev minisat zlib1g-dev libcadical-dev libsqlite3-dev
  libcpp-httplib-dev
)
packaging_packages=(dpkg-dev file)
browser_packages=(chromium chromium-driver fonts-dejavu-core python3-selenium)
# The solvers and LLVM are oracles for the tests. bsdutils has `script`, which gives a test a terminal.
test_packages=(
  libgtest-dev libgmock-dev z3 cvc5 llvm-22 bsdutils python3 python3-jsonschema "${browser_packages[@]}"
  "${packaging_packages[@]}"
)

# Installs those of the named packages that are missing.
install_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian. The build needs the equivalents of: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    if [[ "$(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null)" != installed* ]]; then
      missing+=("$package")
    fi
  done
  if ((${#missing[@]} == 0)); then return; fi
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing. As root, run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq </dev/null >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" </dev/null >&2
}

# Configures build/ with the given options. Standard output is left to the caller's results.
configure() {
  local generator=(-G Ninja)
  if [[ -f "$build_dir/CMakeCache.txt" ]]; then generator=(); fi
  cmake -S "$root" -B "$build_dir" "${generator[@]}" --log-level=WARNING "$@" </dev/null >/dev/null
}

# Builds the named targets. A compiler takes about a gigabyte, which bounds the jobs.
build() {
  local jobs gigabytes
  jobs="$(nproc)"
  gigabytes="$(awk '/^MemAvailable/ { print int($2 / 1048576) }' /proc/meminfo)"
  if ((gigabytes < jobs)); then jobs="$((gigabytes > 0 ? gigabytes : 1))"; fi
  cmake --build "$build_dir" --parallel "$jobs" --target "$@" </dev/null >&2
}

# The product is built without assertions, also after the tests have turned them on. ccache keeps
# both forms, so only the first change of form compiles anything.
prepare_product() {
  local assertions="${RULESMITH_ASSERTIONS:-OFF}"
  install_packages "${build_packages[@]}"
  if [[ ! -f "$build_dir/build.ninja" && ! -f "$build_dir/Makefile" ]]; then
    configure -DRULESMITH_TESTS=OFF
  elif ! grep -qx "RULESMITH_ASSERTIONS:BOOL=$assertions" "$build_dir/CMakeCache.txt"; then
    configure -DRULESMITH_ASSERTIONS="$assertions"
  fi
  build "$@"
}

prepare_tests() {
  install_packages "${build_packages[@]}" "${test_packages[@]}"
  # Unless it is asked for, the last choice stays, since a change compiles everything again.
  configure -DRULESMITH_TESTS=ON -DRULESMITH_ASSERTIONS=ON \
    ${RULESMITH_WERROR:+"-DRULESMITH_WERROR=$RULESMITH_WERROR"}
}
