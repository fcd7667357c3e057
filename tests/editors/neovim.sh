#!/usr/bin/env bash
# Drives `enigma lsp` from headless Neovim, which is set up as docs/tools.md says.
#
# Usage: neovim.sh [ENIGMA]. It needs Neovim 0.11 or later, and installs conda-forge's with micromamba if there is none.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
enigma=$(realpath "${1:-$root/target/debug/enigma}")
work=$(mktemp -d) && trap 'rm -rf "$work"' EXIT

if ! nvim --clean --headless -c 'if has("nvim-0.11") | quit | else | cquit | endif' 2>/dev/null; then
    [ -x "$root/target/neovim/bin/nvim" ] || micromamba create -qy -p "$root/target/neovim" -c conda-forge 'nvim>=0.11'
    PATH=$root/target/neovim/bin:$PATH
fi
mkdir "$work/bin" "$work/project" "$work/project/.git"
ln -s "$enigma" "$work/bin/enigma"
sed -n '/^```lua$/,/^```$/{/^```/d;p}' "$root/docs/tools.md" >"$work/init.lua"
cd "$work/project"
PATH=$work/bin:$PATH XDG_STATE_HOME=$work timeout 120 nvim --headless -n -i NONE -u "$work/init.lua" -l "$root/tests/editors/neovim.lua"
