#!/usr/bin/env bash
# Tries under wine what the cases leave out: Unicode arguments, paths and console output, children, the stack guard and DLLs.
# run.sh starts it, with this machine's command in ENIGMA and the one for Windows in COMMAND.
set -uo pipefail
here=$(dirname "$(realpath "$0")")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit
status=0

# Runs a command, whose output and exit status together must match the pattern.
expect() {
    local pattern=$1 got
    got=$("${@:2}" 2>&1 </dev/null; echo "=$?")
    # shellcheck disable=SC2053
    [[ ${got//$'\r'/} == $pattern ]] || { printf '%s\nexpected: %s\n     got: %s\n' "${*:2}" "$pattern" "$got" && status=1; }
}

cp "$here/windows.enigma" "prüfung 一.enigma"
"$ENIGMA" build "prüfung 一.enigma" --target windows-x64 || exit
echo 'long long scaled(double by, long long n) { return by * n; }' | x86_64-w64-mingw32-gcc -shared -x c -o sample.dll - || exit

errands() {
    expect 'é 1|日本 語 4|🌍 1|a"b 3| 0|=0' "$@" arguments é '日本 語' 🌍 'a"b' ''
    expect $'año 日本?🌍.txt één\n=0' "$@" paths
    expect '*née*Ελλάδα*=0' script --quiet --return --command "${*@Q} console" /dev/null
    expect $'before\n"a  b"\nstatus 3\ncaptured\n=0' "$@" children
    expect '*calls are nested too deeply*=1' "$@" recurse
    expect $'3 4 15000000000\n=0' "$@" dll
}
errands wine "prüfung 一.exe"
errands wine "$COMMAND" run --interpret "prüfung 一.enigma"

echo '1 2 ! multipy;' >"größe.enigma"
expect '=0' wine "$COMMAND" check "prüfung 一.enigma"
expect '*`multipy`*größe.enigma:1:7*=2' wine "$COMMAND" check "größe.enigma"
exit $status
