#!/usr/bin/env bash
# Runs Enigma's conformance cases and some random programs under valgrind, interpreted and compiled, and lists those in
# which it finds a memory error. What the programs print is for the other tests to judge.
#
#   tests/memory.sh [PATTERN]    only the programs whose names match; those of the random ones start with "seed"
#
# PROGRAMS and FIRST_SEED choose the random programs. A run is cut off after SECONDS_EACH, and judged as far as it got.
set -euo pipefail
cd "$(dirname "$0")/.."
command -v valgrind >/dev/null || { echo "this needs valgrind" >&2; exit 2; }

pattern=${1:-}
suppressions=$PWD/tests/memory.supp
target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
work=$target/tmp/memory
rm -rf "$work/random" "$work/reports"
mkdir -p "$work/random" "$work/reports"

# Free lists would hide a use after free, so every block is the system's. Symbols stay, for the reports.
flags='--cfg system_allocator -Cstrip=none -Cdebuginfo=line-tables-only'
printf '#!/bin/sh\nexec "$@" %s\n' "$flags" >"$work/wrapper"
printf '#!/bin/sh\nexec "%s/bin/rustc" "$@" %s\n' "$(rustc --print sysroot)" "$flags" >"$work/rustc"
chmod +x "$work/wrapper" "$work/rustc"

RUSTC_WORKSPACE_WRAPPER=$work/wrapper cargo build --quiet --bin enigma
cp "$target/debug/enigma" "$work/enigma"
KEEP_IN=$work/random PROGRAMS=${PROGRAMS:-200} cargo test --quiet --test suite -- without_its_shortcuts >&2

runs=0 faults=0

# check NAME PROGRAM COMMAND...: runs the command with the program's arguments and input, in an empty directory.
check() {
    local name=$1 stem=${2%.enigma} arguments=() input=/dev/null status=0
    local report=$work/reports/$name.txt
    shift 2
    [[ -f $stem.args ]] && mapfile -t arguments <"$stem.args"
    [[ -f $stem.in ]] && input=$stem.in
    rm -rf "$work/here" && mkdir "$work/here"
    (cd "$work/here" && exec timeout "${SECONDS_EACH:-60}" valgrind --quiet --log-file="$report" \
        --child-silent-after-fork=yes --leak-check=full --show-leak-kinds=definite --error-markers=FAULT \
        --suppressions="$suppressions" "$@" "${arguments[@]}") <"$input" &>/dev/null || status=$?
    runs=$((runs + 1))
    if grep -q FAULT "$report" || ((status > 128)); then
        faults=$((faults + 1))
        echo "$name: status $status; see $report"
    elif ((status == 124)); then
        echo "$name: cut off"
    fi
}

while read -r program; do
    name=$(basename "$program" .enigma)
    [[ $name =~ $pattern ]] || continue
    check "$name.interpreted" "$program" "$work/enigma" run --interpret "$program"
    status=0
    # Valgrind cannot follow the allocations of a static executable.
    RUSTC=$work/rustc ENIGMA_CACHE_DIR=$work/cache "$work/enigma" build --dynamic "$program" -o "$work/program" \
        </dev/null &>"$work/reports/$name.build.txt" || status=$?
    if ((status == 0)); then
        check "$name.compiled" "$program" "$work/program"
    elif [[ $(cat "${program%.enigma}.exit" 2>/dev/null) != "$status" ]]; then
        faults=$((faults + 1))
        echo "$name: does not build; see $work/reports/$name.build.txt"
    fi
done < <(find "$PWD/tests/cases" "$work/random" -name modules -prune -o -name '*.enigma' -print | sort)

echo "$runs runs, $faults faults"
((runs > 0 && faults == 0))
