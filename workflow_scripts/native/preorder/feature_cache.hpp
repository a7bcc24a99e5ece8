// The features of training sentences, kept on disk between iterations (POSTECH section 2.2.3).
#pragma once

#include <fstream>
#include <span>
#include <vector>

#include "support/error.hpp"

namespace smtflow::preorder {

// One file for all sentences; the caller removes it.
class FeatureCache {
 public:
  FeatureCache(const Path& path, size_t sentences)
      : path_(path),
        file_(path, std::ios::in | std::ios::out | std::ios::trunc | std::ios::binary),
        offsets_(sentences, kAbsent) {
    check();
  }

  // Fills `rows`, which has the size that was stored, if the sentence is here.
  bool load(size_t sentence, std::span<uint32_t> rows) {
    if (offsets_[sentence] == kAbsent) return false;
    file_.seekg(offsets_[sentence]);
    file_.read(reinterpret_cast<char*>(rows.data()), std::ssize(std::as_bytes(rows)));
    check();
    return true;
  }

  void store(size_t sentence, std::span<const uint32_t> rows) {
    offsets_[sentence] = file_.seekp(0, std::ios::end).tellp();
    file_.write(reinterpret_cast<const char*>(rows.data()), std::ssize(std::as_bytes(rows)));
    check();
  }

 private:
  static constexpr std::streamoff kAbsent = -1;

  void check() const {
    if (file_) return;
    throw InputError("cannot hold the cached features",
                     "Free some disk space, or set cache_features to false.", path_);
  }

  Path path_;
  std::fstream file_;
  std::vector<std::streamoff> offsets_;
};

}  // namespace smtflow::preorder
