#!/bin/sh
# Draws the README's figures again, by running its own `sh` blocks. It takes about half a minute.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
PATH=$here/../../build:$PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
awk '/^```/ { inside = $0 == "```sh"; next } inside' "$here/../../README.md" | sh -e >/dev/null
cp ./*.svg "$here"
