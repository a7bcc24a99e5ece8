#!/bin/sh
# Names each thing that the build needs and this machine lacks. The Makefile sets PYTHON and CXX.
status=0
missing() {
    echo "error: $1" >&2
    status=1
}

if ! "$PYTHON" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
    missing "'$PYTHON' is not Python 3.11 or newer. Install one, or name it: make PYTHON=python3.12"
else
    "$PYTHON" -c 'import ensurepip, venv' 2>/dev/null ||
        missing "Python cannot make virtual environments. On Debian or Ubuntu, install python3-venv."
    [ -f "$("$PYTHON" -c 'import sysconfig; print(sysconfig.get_path("include"))')/Python.h" ] ||
        missing "Python's C headers are absent. On Debian or Ubuntu, install python3-dev."
fi

probe='#include <charconv>
#include <ranges>
#include <span>
void write(std::span<char> text, float value) { std::to_chars(&text[0], &text[1], value); }
auto numbers = std::views::iota(0, 2);'
echo "$probe" | $CXX -std=c++20 -fsyntax-only -x c++ - 2>/dev/null ||
    missing "'$CXX' is not a C++20 compiler. Install g++ 12 or clang 16, or newer, or name one: make CXX=g++-12"

exit $status
