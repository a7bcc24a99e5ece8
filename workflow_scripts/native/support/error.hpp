#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>

namespace smtflow {

using Path = std::filesystem::path;

// A fault that the user can mend. It reaches Python as smtflow.base.errors.InputError.
struct InputError : std::runtime_error {
  InputError(const std::string& problem, std::string remedy, const Path& path = {}, size_t line = 0)
      : std::runtime_error(problem), remedy(std::move(remedy)), path(path.string()), line(line) {}

  std::string remedy;
  std::string path;
  size_t line;  // From 1; 0 where the fault is not on one line.
};

// A model file that is damaged, or not of the expected kind. It reaches Python as ModelError.
struct ModelError : InputError {
  using InputError::InputError;
};

}  // namespace smtflow
