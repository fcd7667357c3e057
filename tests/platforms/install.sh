#!/usr/bin/env bash
# Installs the linkers and emulators for every platform from Debian, and puts zig and a Rust that has every target in FOLDER.
# It needs micromamba, for conda-forge. What is already there is kept.
#
#   tests/platforms/install.sh FOLDER
set -euo pipefail
mkdir -p "${1:?name a folder for the toolchains}"
folder=$(realpath "$1")
rust=$folder/rust
rust_version=1.90.0
zig_version=0.15.2

packages=(file gcc make musl-tools gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user gcc-mingw-w64-x86-64-win32 wine wine64)
if ! dpkg --status "${packages[@]}" >/dev/null 2>&1; then
    as_root=()
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -q
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qy "${packages[@]}"
fi

[[ -x $folder/zig/bin/zig ]] || micromamba create -qy -p "$folder/zig" -c conda-forge "zig=$zig_version"
[[ -x $rust/bin/rustc ]] || micromamba create -qy -p "$rust" -c conda-forge --no-deps {rust,rust-src}"=$rust_version" \
    rust-std-{x86_64,aarch64}-{unknown-linux-gnu,apple-darwin}"=$rust_version"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export PATH=$rust/bin:$PATH RUSTC_BOOTSTRAP=1
library=$rust/lib/rustlib/src/rust/library

# conda-forge has no standard library for musl or Windows. This lays one out in $work/lib as rustup's are.
build_standard_library() {
    local triple=$1 built=$work/empty/target/$1/release/deps
    [[ -d $work/empty ]] || cargo new --quiet --lib --vcs none "$work/empty"
    RUSTFLAGS="-Cembed-bitcode=yes -Cforce-unwind-tables=yes" cargo build --quiet --release --target "$triple" \
        --manifest-path "$work/empty/Cargo.toml" -Zbuild-std=std,panic_abort,panic_unwind
    mkdir -p "$work/lib/self-contained"
    cp "$built"/*.rlib "$work/lib"
    rm "$work"/lib/lib{empty,panic_abort}-*.rlib
    # Cargo compiles this crate to unwind, like all others, and then no program that aborts can link it.
    local externs=()
    for crate in core:rustc_std_workspace_core compiler_builtins:compiler_builtins cfg_if:cfg_if libc:libc; do
        for file in "$work/lib/lib${crate#*:}"-*.rlib; do
            [[ ! -e $file ]] || externs+=(--extern "${crate%:*}=$file")
        done
    done
    rustc "$library/panic_abort/src/lib.rs" --crate-name panic_abort --crate-type rlib --edition 2024 --target "$triple" -O \
        -Cpanic=abort -Zforce-unstable-if-unmarked --cap-lints allow -L "$work/lib" "${externs[@]}" --out-dir "$work/lib"
}

add_windows_startup() {
    for object in rsbegin rsend; do
        rustc "$library/rtstartup/$object.rs" --target "$1" -O --emit obj --cap-lints allow -o "$work/lib/$object.o"
    done
}

# Debian has musl, and zig an unwinder that is compiled for it.
add_musl() {
    cp /usr/lib/x86_64-linux-musl/{libc.a,crt1.o,Scrt1.o,rcrt1.o,crti.o,crtn.o} "$work/lib/self-contained"
    for object in crt{begin,end}{,S}.o; do
        cp "$(gcc -print-file-name="$object")" "$work/lib/self-contained"
    done
    echo 'int main(void) { return 0; }' >"$work/main.c"
    ZIG_GLOBAL_CACHE_DIR=$work/zig "$folder/zig/bin/zig" cc -target x86_64-linux-musl -O2 -fPIE -pie -static "$work/main.c" \
        -lunwind -o "$work/main"
    cp "$(find "$work/zig" -name libunwind.a)" "$work/lib/self-contained"
}

for triple in x86_64-pc-windows-gnu {x86_64,aarch64}-unknown-linux-musl; do
    [[ ! -d $rust/lib/rustlib/$triple ]] || continue
    echo "building the standard library for $triple"
    build_standard_library "$triple"
    case $triple in
        *-windows-*) add_windows_startup "$triple" ;;
        x86_64-*) add_musl ;;
    esac
    mkdir "$rust/lib/rustlib/$triple"
    mv "$work/lib" "$rust/lib/rustlib/$triple"
done

# Rust's standard library takes its random numbers from a DLL that wine has only since version 9.
mkdir -p "$folder/dlls"
x86_64-w64-mingw32-gcc -shared -x c -o "$folder/dlls/bcryptprimitives.dll" - -ladvapi32 <<'C'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) { return RtlGenRandom(bytes, count); }
C
