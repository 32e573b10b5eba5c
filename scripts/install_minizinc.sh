#!/bin/sh
# Installs the minizinc program if it is missing. Failing to is an error only with CI=true.

command -v minizinc >/dev/null && exit 0

if command -v apt-get >/dev/null; then
    [ "$(id -u)" = 0 ] || sudo=sudo
    echo "The tests need MiniZinc. Installing it with: $sudo apt-get install minizinc"
    $sudo apt-get update -qq
    $sudo env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends minizinc >/dev/null
elif command -v brew >/dev/null; then
    echo "The tests need MiniZinc. Installing it with: brew install minizinc"
    brew install minizinc
fi

command -v minizinc >/dev/null && exit 0

echo "*** MiniZinc could not be installed, so its tests CANNOT RUN. See minizinc.org. ***" >&2
[ "$CI" != true ]
