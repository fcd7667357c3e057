#!/usr/bin/env bash
# Runs the cases of all five languages for musl, for AArch64 under qemu and for Windows under wine, and links for the other
# platforms. It is written for x86-64 Debian, and installs what it needs into TOOLS, by default target/platforms.
#
#   tests/platforms/run.sh [PART...]     the parts are musl, arm64, windows and linking, and all by default
#
# FILTER chooses among the cases, as in FILTER=sigma::. skipped.txt has those that are left out, with the reasons.
set -euo pipefail
cd "$(dirname "$0")/../.."
root=$PWD
tools=$(realpath -m "${TOOLS:-target/platforms}")
tests/platforms/install.sh "$tools"

# The command and the tests are built by the usual Rust, and all else by the one that has every target.
conformance=$(cargo test --no-run --test conformance 2>&1 | sed -n 's/^ *Executable .*(\(.*\))$/\1/p')
enigma=$(realpath "$(dirname "${conformance:?the tests do not build}")/../enigma")
export PATH=$tools/rust/bin:$PATH ENIGMA_CACHE_DIR=$tools/cache ENIGMA_CACHE_LIMIT_MB=20000
export WINEPREFIX=$tools/wine WINEPATH=$tools/dlls WINEDEBUG=-all LC_ALL=C.UTF-8
export QEMU_LD_PREFIX=/usr/aarch64-linux-gnu
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cases() {
    PLATFORM=$1 RUNNER=${2-} "$conformance" --format terse "${FILTER-}"
}

musl() {
    cases linux-x64-musl
}

arm64() {
    cases linux-arm64 qemu-aarch64
}

windows() {
    local triple=x86_64-pc-windows-gnu
    cargo build --quiet --bin enigma --target $triple --target-dir "$tools/target"
    export COMMAND=$tools/target/$triple/debug/enigma.exe
    # A server that stays spares each case its start, and holds none of their pipes open.
    wineboot --init &>/dev/null && wineserver --wait
    wineserver --persistent
    trap 'wineserver --kill' EXIT
    wineboot &>/dev/null
    local status=0
    ENIGMA=$enigma tests/platforms/windows.sh || status=1
    cases windows-x64 wine || status=1
    return $status
}

# Builds the program for a target, checks what `file` calls the result, and runs it if there is a way to.
link() {
    local program=$1 target=$2 kind=$3 runner=$4 flags=("${@:5}") executable=$scratch/program.exe
    "$enigma" build "$program" --target "$target" "${flags[@]}" -o "$executable" || return
    printf '%-20s %-18s %-10s %9d bytes\n' "${program##*/}" "$target" "${flags[*]}" "$(wc -c <"$executable")"
    file --brief "$executable" | grep -q -- "$kind" || { echo "it is no $kind" >&2 && return 1; }
    [[ $runner == none ]] || cmp <($runner "$executable" <"$root/README.md") <("$enigma" run "$program" <"$root/README.md")
}

at_most() {
    (($(wc -c <"$scratch/program.exe") <= $1)) || { echo "it should have at most $1 bytes" >&2 && return 1; }
}

linking() {
    local hello=$scratch/hello.enigma words=$root/examples/word-count.enigma status=0
    echo 'stdout "Hello, world!\n" ! write;' >"$hello"
    link "$hello" linux-x64-musl 'x86-64.*static' env || status=1
    link "$hello" linux-x64-musl 'x86-64.*static' env --small && at_most 200000 || status=1
    link "$words" linux-x64-musl 'x86-64.*static' env --small && at_most 700000 || status=1
    link "$hello" windows-x64 'PE32+' wine --small || status=1

    # With no cross gcc in sight, zig links.
    mkdir "$scratch/bin"
    ln -s /usr/bin/* "$tools/zig/bin/zig" "$scratch/bin"
    rm "$scratch"/bin/{aarch64-*,x86_64-w64-*,*musl*}
    PATH=$tools/rust/bin:$scratch/bin
    for program in "$hello" "$root"/tests/platforms/calls-c.enigma; do
        link "$program" macos-x64 'Mach-O 64-bit x86_64 executable' none || status=1
        link "$program" macos-arm64 'Mach-O 64-bit arm64 executable' none || status=1
        link "$program" linux-arm64 aarch64 qemu-aarch64 || status=1
        link "$program" windows-x64 'PE32+' wine || status=1
    done
    link "$hello" linux-arm64-musl 'aarch64.*static' qemu-aarch64 --small || status=1
    for language in sigma e cpl eno; do
        link "$(find "$root/examples" -name "*.$language" | sort | head -n 1)" macos-arm64 Mach-O none || status=1
    done
    link "$root/tests/cases/eden/regex.e" macos-arm64 Mach-O none || status=1
    return $status
}

(($#)) || set -- musl arm64 windows linking
failed=()
for part in "$@"; do
    echo "== $part"
    ("$part") || failed+=("$part")
done
((${#failed[@]} == 0)) || { echo "failed: ${failed[*]}" >&2 && exit 1; }
