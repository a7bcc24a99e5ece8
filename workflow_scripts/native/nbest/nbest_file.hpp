// N-best files in Moses's format: "sentence ||| text ||| name= value ... ||| score".
// The first field and the last two are found by position, so the text may itself hold "|||".
#pragma once

#include <optional>
#include <vector>

#include "support/files.hpp"

namespace smtflow::nbest_file {

struct List {
  std::vector<std::string> texts;
  std::vector<float> features;  // Row by row.
  std::vector<float> scores;
};

std::string format(size_t sentence, const std::vector<std::string_view>& texts,
                   const std::vector<std::string>& names, std::span<const float> features,
                   std::span<const float> scores);

class Reader {
 public:
  explicit Reader(const Path& path);

  // A name with several values gives name_0, name_1 and so on.
  const std::vector<std::string>& feature_names() const { return names_; }
  // The next sentence's first `limit` entries.
  std::optional<List> next(size_t limit);

 private:
  void advance();
  std::string_view take_last_field(std::string_view& line) const;
  float number(std::string_view text) const;
  void read_names();
  void read_features(std::vector<float>& values) const;
  [[noreturn]] void fail(const std::string& problem) const;

  LineReader lines_;
  std::vector<std::string> names_;
  std::vector<std::string> layout_;  // The first line's feature field, with "" for each value.
  size_t expected_sentence_ = 0;
  // The line that is read but not yet returned.
  std::optional<size_t> sentence_;
  std::string_view text_, features_, score_;
};

}  // namespace smtflow::nbest_file
