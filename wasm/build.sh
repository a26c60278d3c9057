#!/usr/bin/env bash
# Builds solver.wasm from src/. With --check, changes nothing and fails if the committed module differs from a rebuild.
# Needs Emscripten and Eigen (Debian: emscripten, libeigen3-dev); docs/methods/solver.md names the versions.
set -euo pipefail

if [[ $# -gt 1 || ${1:---check} != --check ]]; then
  echo "usage: $0 [--check]" >&2
  exit 2
fi
cd "$(dirname "$0")"
export LC_ALL=C # the order of the sources
eigen=${EIGEN_INCLUDE:-/usr/include/eigen3}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

compile=(
  -O3 -std=c++17 -Wall -Wextra -Wno-missing-field-initializers -DNDEBUG -fno-exceptions -fno-rtti
  -msimd128 -matomics -mbulk-memory -mnontrapping-fptoint -msign-ext
  -fno-vectorize -fno-slp-vectorize -fno-unroll-loops -fno-strict-aliasing
  -isystem "$eigen" -DEIGEN_MPL2_ONLY -DEIGEN_DONT_VECTORIZE -DEIGEN_NO_IO
)
# Above -O1 the link runs Binaryen, which inlines the functions that V8 needs apart in order to optimise them.
# The undefined symbol is the host's allocator, which is imported.
# Static data and the stack must end below RESERVED_BYTES of src/kernel/heap.ts, which is the initial memory here.
link=(
  -O1 --no-entry -sSTANDALONE_WASM -sTOTAL_STACK=1MB -sINITIAL_MEMORY=2MB -sALLOW_MEMORY_GROWTH -sMAXIMUM_MEMORY=4GB
  -Wl,--import-memory,--shared-memory -sERROR_ON_UNDEFINED_SYMBOLS=0 -sWARN_ON_UNDEFINED_SYMBOLS=0
)

basename -s .cpp src/*.cpp | xargs -P "$(nproc)" -I {} em++ "${compile[@]}" -c src/{}.cpp -o "$work/{}.o"
em++ "${link[@]}" "$work"/*.o -o "$work/solver.wasm"

if [[ $# -eq 0 ]]; then
  install -m 644 "$work/solver.wasm" solver.wasm
elif ! cmp -s "$work/solver.wasm" solver.wasm; then
  echo "wasm/solver.wasm differs from a build of wasm/src; run wasm/build.sh and commit the result" >&2
  exit 1
fi
