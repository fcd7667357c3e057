#!/usr/bin/env bash
# Measures the sizes and times of docs/shipping.md. It needs hyperfine.
#
#   tests/benchmarks/shipping.sh [PATH-TO-ENIGMA]
set -euo pipefail
here=$(dirname "$(realpath "$0")")
enigma=$(realpath "${1:-$here/../../target/release/enigma}")
# A version manager's wrapper would add its own start-up time to Python's.
python=$(python3 -c 'import sys; print(sys.executable)')
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

echo 'stdout "Hello, world!\n" ! write;' >hello.enigma
echo 'args 0 ! get | stdout "Hello, " temp "\n" ! write;' >greet.enigma
echo 'fn main() { println!("Hello, world!"); }' >plain.rs
for name in hello greet; do
    "$enigma" build $name.enigma
    "$enigma" build $name.enigma --dynamic -o $name-dynamic
    "$enigma" build $name.enigma --small -o $name-small
    "$enigma" build $name.enigma --small --dynamic -o $name-small-dynamic
done
rustc -O plain.rs
wc -c {hello,greet}{,-dynamic,-small,-small-dynamic}

hyperfine --shell none --warmup 5 ./hello ./hello-dynamic ./plain "'$enigma' hello.enigma" "'$python' -c pass"
edit="{ cat '$here/fib.enigma'; date +'stdout \"%s%N\" ! write;'; } >edited.enigma"
hyperfine --runs 10 --prepare "$edit" "'$enigma' edited.enigma 1" 'rustc -O plain.rs'
