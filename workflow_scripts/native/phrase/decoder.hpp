#pragma once

#include "hypergraph/nbest.hpp"
#include "phrase/coverage.hpp"
#include "phrase/model.hpp"

namespace smtflow::phrase {

struct SearchSettings {
  size_t pop_limit;
  int distortion_limit;  // At most kMaxDistortionLimit.
  size_t option_limit;
};

// `weights` has one value for each feature of the model.
std::vector<NBest> decode(const Model& model, std::span<const float> weights,
                          const SearchSettings& settings, std::span<const std::string> lines,
                          size_t nbest, int threads);

}  // namespace smtflow::phrase
