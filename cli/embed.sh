#!/bin/sh
# Usage: embed.sh SYMBOL FILE...
# Prints a C array of {name, text} pairs that ends with NULLs. A name is a file's, without its folder and extension.
set -e
symbol=$1
shift
echo "extern const char *const ${symbol}[][2];"
echo "const char *const ${symbol}[][2] = {"
for file in "$@"; do
    name=${file##*/}
    echo "{\"${name%.*}\", \"\""
    od -An -v -to1 "$file" | sed 's/ /\\/g; s/.*/"&"/'
    echo "},"
done
echo "{0, 0}};"
