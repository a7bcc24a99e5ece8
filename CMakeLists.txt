cmake_minimum_required(VERSION 3.26)
project(smtflow LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
option(SMTFLOW_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

set(native ${CMAKE_CURRENT_SOURCE_DIR}/workflow_scripts/native)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${native}/*.cpp)
nanobind_add_module(_native STABLE_ABI NOMINSIZE NOSTRIP ${sources})
target_include_directories(_native PRIVATE ${native})
target_link_libraries(_native PRIVATE Threads::Threads)
# The standard headers that most files need are parsed once, which shortens the first install.
# -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON shows whether each file includes what it needs.
target_precompile_headers(
  _native PRIVATE <algorithm> <array> <atomic> <cmath> <deque> <filesystem> <functional> <memory>
  <mutex> <numeric> <optional> <span> <string> <thread> <unordered_map> <vector>)
# Without fused multiply-adds, scores and ties come out the same on every processor.
target_compile_options(_native PRIVATE -Wall -Wextra -ffp-contract=off)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 reports overlapping or oversized copies in every "literal" + std::string.
  target_compile_options(_native PRIVATE -Wno-restrict -Wno-stringop-overflow -Wno-array-bounds)
endif()
if(LINUX AND CMAKE_CXX_COMPILER_ID STREQUAL Clang)
  # libc++ brings LLVM's unwinder. If that comes before GCC's, the two get mixed, and an exception
  # in a library that was built with g++, such as Matplotlib, crashes the process.
  find_library(gcc_unwinder libgcc_s.so.1)
  if(gcc_unwinder)
    target_link_libraries(_native PRIVATE ${gcc_unwinder})
  endif()
endif()
if(SMTFLOW_SANITIZE)
  # Unoptimised, to compile sooner. The address sanitizer does not see inside a mapped model; the
  # standard library's assertions check those indices.
  target_compile_options(_native PRIVATE -O0 -fsanitize=address,undefined
                                         -fno-sanitize-recover=undefined)
  target_compile_definitions(_native PRIVATE _GLIBCXX_ASSERTIONS)
  target_link_options(_native PRIVATE -fsanitize=address,undefined)
endif()

install(TARGETS _native LIBRARY DESTINATION smtflow)
# A wheel carries the workflow for `smtflow run`; an editable install uses the checkout's.
if(SKBUILD_STATE STREQUAL wheel)
  install(FILES Snakefile DESTINATION smtflow/share)
  install(DIRECTORY config envs profiles resources rules DESTINATION smtflow/share OPTIONAL)
  # With the package itself, these are the source of the conda environment and of the image.
  install(FILES CMakeLists.txt LICENSE README.md pyproject.toml requirements.lock
          DESTINATION smtflow/share)
  install(DIRECTORY ${native} DESTINATION smtflow/share/workflow_scripts)
endif()
