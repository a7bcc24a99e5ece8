#include "rnnlm/trainer.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "neural/cells.hpp"
#include "support/parallel.hpp"
#include "support/random.hpp"

namespace smtflow::rnnlm {
namespace {

// Smaller pieces would occupy more threads, but products are slower on them.
constexpr size_t kSmallShard = 32;
constexpr size_t kLargeShard = 64;
constexpr size_t kBlockRows = 160;
// Output words whose gradients are at hand at once, few enough for the first-level cache.
constexpr size_t kUpdatedWords = 16;
constexpr size_t kMaskStarts = 1 << 14;
constexpr Adam kAdam{0.9f, 0.995f};

// Calls visit(first, count) for nearly equal pieces of at most `largest` items.
template <class Visit>
void for_each_piece(size_t size, size_t largest, Visit visit) {
  const size_t pieces = (size + largest - 1) / largest;
  for (size_t piece = 0; piece < pieces; ++piece) {
    const size_t first = size * piece / pieces;
    visit(first, size * (piece + 1) / pieces - first);
  }
}

}  // namespace

Trainer::Trainer(const Network& network, const Arrays& means, const Arrays& squares,
                 const TrainerSettings& settings)
    : network_(network),
      means_(means),
      squares_(squares),
      settings_(settings),
      scratch_(settings.threads) {
  const size_t rows = settings.streams * settings.steps, hidden = network.hidden_size();
  for (Matrix* matrix : {&last_states_, &carried_gradients_}) {
    *matrix = allocate(settings.streams, hidden);
  }
  for (Matrix* matrix : {&previous_, &states_, &outputs_, &output_gradients_}) {
    *matrix = allocate(rows, hidden);
  }
  for (Matrix* matrix : {&inputs_, &recurrents_, &gates_}) {
    *matrix = allocate(rows, network.cell_size());
  }
  embeddings_ = allocate(rows, network.embedding_size());
  embedding_gradients_ = allocate(rows, network.embedding_size());
  class_logits_ = allocate(rows, network.class_count());
  ones_ = allocate(rows, 1);
  std::fill_n(ones_.data, rows, 1.0f);
  for (auto* column : {&words_, &classes_, &targets_, &mask_starts_}) column->resize(rows);
  log_probabilities_.resize(rows);
  contexts_.resize(rows * settings.context_size);

  Random random(settings.seed);
  masks_.resize(kMaskStarts + network.embedding_size() + hidden);
  for (float& mask : masks_) mask = (random.uniform() >= settings.dropout) / (1 - settings.dropout);

  for_each_piece(settings.streams, settings.streams > kLargeShard ? kLargeShard : kSmallShard,
                 [&](size_t first, size_t count) { shards_.push_back({first, count}); });
  add_dense_blocks(&Arrays::recurrent, previous_, recurrents_);
  add_dense_blocks(&Arrays::input, embeddings_, inputs_);
  add_dense_blocks(&Arrays::class_output, outputs_, class_logits_);
  add_dense_blocks(&Arrays::cell_bias, ones_, inputs_);
  add_dense_blocks(&Arrays::class_bias, ones_, class_logits_);
}

void Trainer::add_dense_blocks(Matrix Arrays::* array, const Matrix& inputs,
                               const Matrix& gradients) {
  for_each_piece((network_.*array).rows, kBlockRows, [&](size_t first, size_t count) {
    dense_blocks_.push_back(
        {(network_.*array).row_range(first, count), (means_.*array).row_range(first, count),
         (squares_.*array).row_range(first, count), inputs.column_range(first, count), gradients});
  });
}

double Trainer::learn(std::span<const uint32_t> words, std::span<const uint32_t> contexts,
                      const Rates& rates, uint64_t update) {
  rates_ = rates;
  if (settings_.adaptive) rates_.dense = kAdam.corrected(rates.dense, update);
  arrange(words, contexts, update);
  const int threads = settings_.threads;
  parallel_for(shards_.size(), threads, [&](size_t shard, int) {
    forward(shards_[shard]);
    predict_classes(shards_[shard]);
  });
  parallel_for(network_.class_count(), threads, [&](size_t word_class, int worker) {
    learn_words_of_class(word_class, scratch_[worker]);
  });
  parallel_for(shards_.size(), threads, [&](size_t shard, int) { backward(shards_[shard]); });
  parallel_for(dense_blocks_.size() + 1, threads, [&](size_t block, int worker) {
    if (block < dense_blocks_.size()) return update_dense(dense_blocks_[block], scratch_[worker]);
    update_embeddings(&Arrays::word_input, words_, rates_.word_input, scratch_[worker]);
    update_embeddings(&Arrays::class_input, classes_, rates_.word_input, scratch_[worker]);
    update_embeddings(&Arrays::context_input, contexts_, rates_.context_input, scratch_[worker]);
  });
  return std::accumulate(log_probabilities_.begin(), log_probabilities_.end(), 0.0);
}

void Trainer::arrange(std::span<const uint32_t> words, std::span<const uint32_t> contexts,
                      uint64_t update) {
  Random random(hash_combine(settings_.seed, update));
  size_t row = 0;
  for (const Shard& shard : shards_) {
    for (size_t step = 0; step < settings_.steps; ++step) {
      for (size_t stream = 0; stream < shard.streams; ++stream, ++row) {
        const size_t position = step * settings_.streams + shard.first_stream + stream;
        words_[row] = words[position];
        classes_[row] = network_.word_classes[words_[row]];
        targets_[row] = words[position + settings_.streams];
        const size_t size = settings_.context_size;
        std::copy_n(contexts.begin() + position * size, size, contexts_.begin() + row * size);
        mask_starts_[row] = random.below(kMaskStarts);
      }
    }
  }
  by_target_class_.assign(targets_.size(), network_.class_count(),
                          [&](size_t item) { return network_.word_classes[targets_[item]]; });
}

void Trainer::drop_out(const Shard& shard, const Matrix& matrix, size_t mask_offset) const {
  if (settings_.dropout == 0) return;
  const size_t first = shard.first_stream * settings_.steps;
  for (size_t row = first; row < first + shard.streams * settings_.steps; ++row) {
    multiply_each(matrix[row], &masks_[mask_starts_[row] + mask_offset], matrix.columns);
  }
}

void Trainer::forward(const Shard& shard) {
  const size_t hidden = network_.hidden_size(), streams = shard.streams;
  const size_t begin = shard.first_stream * settings_.steps,
               end = begin + streams * settings_.steps;
  for (size_t row = begin, size = settings_.context_size; row < end; ++row) {
    network_.embed(words_[row], std::span(contexts_).subspan(row * size, size), embeddings_[row]);
  }
  drop_out(shard, embeddings_, hidden);
  network_.project(rows_of(shard, embeddings_), {Product::kAB, network_.input, Precision::kFloat},
                   rows_of(shard, inputs_));

  const Matrix last_states = last_states_.row_range(shard.first_stream, streams);
  Matrix states = last_states;
  for (size_t first = begin; first < end; first += streams) {
    for (size_t row = first; row < first + streams; ++row) {
      if (words_[row] == kBoundary) {
        std::fill_n(previous_[row], hidden, 0.0f);
      } else {
        std::copy_n(states[row - first], hidden, previous_[row]);
      }
    }
    multiply(Product::kAB, previous_.row_range(first, streams), network_.recurrent,
             recurrents_.row_range(first, streams));
    for (size_t row = first; row < first + streams; ++row) {
      network_.advance(inputs_[row], recurrents_[row], previous_[row], gates_[row], states_[row]);
    }
    states = states_.row_range(first, streams);
  }
  std::copy_n(states.data, streams * hidden, last_states.data);
  std::copy(states_[begin], states_[end], outputs_[begin]);
  drop_out(shard, outputs_, 0);
}

void Trainer::predict_classes(const Shard& shard) {
  const Matrix logits = rows_of(shard, class_logits_);
  multiply(Product::kAB, rows_of(shard, outputs_), network_.class_output, logits);
  const size_t first = shard.first_stream * settings_.steps;
  for (size_t row = first; row < first + logits.rows; ++row) {
    log_probabilities_[row] =
        softmax_gradient(class_logits_[row], network_.class_bias[0], logits.columns,
                         network_.word_classes[targets_[row]]);
  }
  multiply(Product::kABTransposed, logits, network_.class_output,
           rows_of(shard, output_gradients_));
}

// Predicts, back-propagates and updates in one go, while the class's vectors are in the cache.
void Trainer::learn_words_of_class(size_t word_class, Scratch& scratch) {
  const std::span<const uint32_t> rows = by_target_class_[word_class];
  const size_t first_word = network_.class_offsets[word_class];
  const size_t size = network_.class_size(word_class), hidden = network_.hidden_size();
  if (rows.empty() || size == 1) return;
  const Matrix vectors = network_.word_output.row_range(first_word, size);
  float* biases = network_.word_bias[0] + first_word;

  const Matrix states = gather_rows(outputs_, rows, scratch.states);
  const Matrix logits = scratch.logits.shape(rows.size() + 1, size).row_range(0, rows.size());
  float* bias_gradient = logits[rows.size()];
  std::fill_n(bias_gradient, size, 0.0f);
  multiply(Product::kABTransposed, states, vectors, logits);
  for (size_t item = 0; item < rows.size(); ++item) {
    log_probabilities_[rows[item]] +=
        softmax_gradient(logits[item], biases, size, targets_[rows[item]] - first_word);
    add_scaled(bias_gradient, logits[item], 1, size);
  }

  const Matrix state_gradients = scratch.gradient.shape(rows.size(), hidden);
  multiply(Product::kAB, logits, vectors, state_gradients);
  for (size_t item = 0; item < rows.size(); ++item) {
    add_scaled(output_gradients_[rows[item]], state_gradients[item], 1, hidden);
  }
  for (size_t first = 0; first < size; first += kUpdatedWords) {
    update_words(first_word + first,
                 logits.column_range(first, std::min(kUpdatedWords, size - first)), states,
                 bias_gradient + first, scratch);
  }
}

// Each pass covers all the words, so that no word waits for its own sum and square root.
void Trainer::update_words(size_t first_word, const Matrix& logit_gradients, const Matrix& states,
                           const float* bias_gradient, Scratch& scratch) const {
  const Matrix gradient = scratch.gradient.shape(logit_gradients.columns, states.columns);
  multiply(Product::kATransposedB, logit_gradients, states, gradient);
  std::array<float, kUpdatedWords> rates;
  for (size_t word = 0; word < gradient.rows; ++word) {
    rates[word] = row_rate(rates_.word_output, *squares_.word_output[first_word + word],
                           gradient[word], gradient.columns);
  }
  for (size_t word = 0; word < gradient.rows; ++word) {
    add_scaled(network_.word_output[first_word + word], gradient[word], -rates[word],
               gradient.columns);
    network_.word_bias[0][first_word + word] -= rates[word] * bias_gradient[word];
  }
}

void Trainer::backward(const Shard& shard) {
  const size_t hidden = network_.hidden_size(), streams = shard.streams;
  const Matrix carried = carried_gradients_.row_range(shard.first_stream, streams);
  drop_out(shard, output_gradients_, 0);
  for (size_t step = settings_.steps; step-- > 0;) {
    const size_t first = shard.first_stream * settings_.steps + step * streams;
    for (size_t row = first; row < first + streams; ++row) {
      float* gradient = carried[row - first];
      if (step + 1 == settings_.steps || targets_[row] == kBoundary) {
        std::fill_n(gradient, hidden, 0.0f);
      }
      add_scaled(gradient, output_gradients_[row], 1, hidden);
      if (network_.gated()) {
        gru_backward(gates_[row], previous_[row], gradient, inputs_[row], recurrents_[row], hidden);
      } else {
        elman_backward(states_[row], gradient, inputs_[row], recurrents_[row], hidden);
      }
    }
    if (step == 0) break;
    multiply(Product::kABTransposed, recurrents_.row_range(first, streams), network_.recurrent,
             carried, Into::kAdd);
  }
  if (network_.gated()) {
    multiply(Product::kABTransposed, rows_of(shard, inputs_), network_.input,
             rows_of(shard, embedding_gradients_));
  } else {
    const Matrix inputs = rows_of(shard, inputs_);
    std::copy_n(inputs.data, inputs.rows * hidden, rows_of(shard, embedding_gradients_).data);
  }
  drop_out(shard, embedding_gradients_, hidden);
}

void Trainer::update_dense(const DenseBlock& block, Scratch& scratch) const {
  const Matrix gradient = scratch.gradient.shape(block.weights.rows, block.weights.columns);
  multiply(Product::kATransposedB, block.inputs, block.gradients, gradient);
  const size_t size = gradient.rows * gradient.columns;
  if (settings_.adaptive) {
    adam_update(kAdam, block.weights.data, block.means.data, block.squares.data, gradient.data,
                rates_.dense, size);
  } else {
    add_scaled(block.weights.data, gradient.data, -rates_.dense, size);
  }
}

void Trainer::update_embeddings(Matrix Arrays::* array, std::span<const uint32_t> keys, float rate,
                                Scratch& scratch) const {
  std::vector<std::pair<uint32_t, uint32_t>> key_rows(keys.size());
  const uint32_t per_row = keys.size() / words_.size();
  for (uint32_t index = 0; index < keys.size(); ++index)
    key_rows[index] = {keys[index], index / per_row};
  std::sort(key_rows.begin(), key_rows.end());
  const size_t size = network_.embedding_size();
  float* gradient = scratch.gradient.shape(1, size).data;
  for (auto next = key_rows.begin(); next != key_rows.end();) {
    const uint32_t key = next->first;
    std::fill_n(gradient, size, 0.0f);
    for (; next != key_rows.end() && next->first == key; ++next) {
      add_scaled(gradient, embedding_gradients_[next->second], 1, size);
    }
    const float step = row_rate(rate, *(squares_.*array)[key], gradient, size);
    add_scaled((network_.*array)[key], gradient, -step, size);
  }
}

// AdaGrad with one sum of squares for a whole row, so that an update touches no second matrix.
float Trainer::row_rate(float rate, float& squares, const float* gradient, size_t size) const {
  if (!settings_.adaptive) return rate;
  squares += sum_of_squares(gradient, size) / size;
  return rate / std::sqrt(squares);
}

}  // namespace smtflow::rnnlm
