// Loss-augmented online large-margin training: Algorithm 1 of POSTECH.
#pragma once

#include <optional>

#include "preorder/feature_cache.hpp"
#include "preorder/parser.hpp"
#include "support/random.hpp"

namespace smtflow::preorder {

struct TrainingOptions {
  SearchOptions search;
  int max_length;
  float chunk_loss;
  float tau_loss;
  float learning_rate;
  float straight_rate;  // Factor on the learning rate of straight and terminal edges.
  float shrinkage;
  int feature_threads;
  std::optional<Path> feature_cache;
  uint64_t seed;
};

class Trainer {
 public:
  // Keeps the ITG-licensed sentences of 2 to max_length words.
  Trainer(std::shared_ptr<const FeatureGenerator> generator, const TrainingOptions& options,
          const std::vector<std::string>& lines, const std::vector<std::string>& tags,
          const std::vector<Ranks>& ranks);

  size_t instance_count() const { return instances_.size(); }
  // Learns from the next `count` instances in a random order, which starts afresh once all are
  // used. Returns the number of updates.
  size_t iterate(size_t count);
  // The mean of the weights over all steps so far.
  std::vector<float> average() const;

 private:
  struct Instance {
    std::string line;
    std::string tags;
    Ranks ranks;
  };
  struct RowState {
    Row gradient;  // Zero between updates.
    Row squares;   // Of all gradients so far.
    Row sum;       // Of the weights over all steps up to the end of this iteration.
  };

  void load_features(size_t instance);
  Derivation parse_with_loss(const Ranks& ranks);
  Derivation parse_oracle(const Ranks& ranks);
  void count_roles(const Derivation& derivation, float sign);
  void add_gradient(std::span<const uint32_t> rows, const Row& gradient);
  void update(const Derivation& oracle, const Derivation& predicted, float steps_left);

  std::shared_ptr<const FeatureGenerator> generator_;
  TrainingOptions options_;
  std::vector<Instance> instances_;
  std::vector<size_t> unused_;
  Random random_;
  std::optional<FeatureCache> cache_;

  Row rates_;
  std::vector<Row> weights_;
  std::vector<RowState> states_;
  size_t steps_ = 0;

  Chart chart_;
  Chart oracle_chart_;
  SentenceFeatures features_;
  std::vector<Row> scores_;
  std::vector<Row> augmented_;
  std::vector<Row> role_counts_;
  std::vector<uint32_t> touched_;
};

}  // namespace smtflow::preorder
