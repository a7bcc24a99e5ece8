#pragma once

#include "phrase/search.hpp"

namespace smtflow::phrase {

// `weights` has one value for each feature of the model.
std::vector<NBest> decode(const Model& model, std::span<const float> weights,
                          const SearchSettings& settings, std::span<const std::string> lines,
                          size_t nbest, int threads);

}  // namespace smtflow::phrase
