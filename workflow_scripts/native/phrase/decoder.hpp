#pragma once

#include "hypergraph/nbest.hpp"
#include "phrase/coverage.hpp"
#include "phrase/option_cache.hpp"

namespace smtflow::phrase {

// A model with the translation options that it has looked up so far.
struct CachingModel : Model {
  using Model::Model;

  OptionCache cache;
};

struct SearchSettings {
  size_t pop_limit;
  int distortion_limit;  // At most kMaxDistortionLimit.
  size_t option_limit;
  bool sweeps;  // Otherwise it prunes cubes; see search.hpp.
};

// `weights` has one value for each feature of the model.
std::vector<NBest> decode(const Model& model, OptionCache& cache, std::span<const float> weights,
                          const SearchSettings& settings, std::span<const std::string> lines,
                          ListRequest request, int threads, HintsBySentence hints = {});

}  // namespace smtflow::phrase
