// The network that scores tags, spans and labels: summed feature embeddings, stacked bidirectional
// LSTMs, and one hidden layer for each span (Stern, Andreas and Klein 2017).
#pragma once

#include "neural/kernels.hpp"
#include "neural/matrix.hpp"
#include "parser/span_layer.hpp"
#include "support/corpus.hpp"
#include "support/random.hpp"

namespace smtflow::parser {

using neural::add_scaled;
using neural::Floats;

struct Shape {
  uint32_t embedding_size;
  uint32_t hidden_size;  // Of one direction.
  uint32_t layers;
  uint32_t span_size;
  uint32_t features;
  uint32_t tags;
  uint32_t chains;

  bool is_valid() const;
};

// Where an affine map lies among the weights: a matrix of inputs x outputs, then the bias.
struct Affine {
  size_t offset, inputs, outputs;

  size_t bias() const { return offset + inputs * outputs; }
};

struct Layout {
  struct Lstm {
    Affine input;
    Affine recurrent;  // Its bias is unused.
  };
  static constexpr size_t kLengthBuckets = 16;

  explicit Layout(const Shape& shape);

  std::vector<Affine> maps;  // All of those below.
  std::vector<Lstm> lstms;   // For each layer the backward one, then the forward one.
  Affine tags, starts, ends, chains;
  size_t lengths;  // The offset of kLengthBuckets vectors of span_size.
  size_t bracket;  // The offset of span_size weights and a bias.
  size_t size = 0;
};

struct Network {
  explicit Network(const Shape& shape) : shape(shape), layout(shape) {}

  void initialise(Random& random);
  // The weights with every matrix transposed, which the backward pass needs.
  void transpose(Floats& transposed) const;

  Shape shape;
  Layout layout;
  Floats embeddings;
  Floats weights;
};

// Sentences side by side. Each has a row for its beginning, one for each word and one for its end.
struct Batch {
  Rows<WordId> features;
  std::vector<size_t> first_rows = {0};

  size_t size() const { return first_rows.size() - 1; }
  void end_sentence() { first_rows.push_back(features.size()); }
};

// A half-open span of words in one sentence of a batch.
struct Span {
  size_t sentence, start, end;
};

// One run of the network over a batch, and its buffers. For training, call forward(), then
// start_backward(), pass in the gradients of the scores, and call finish_backward().
class Pass {
 public:
  explicit Pass(const Network& network) : network_(network), layers_(network.shape.layers) {}

  // The batch must outlast the pass's use of it.
  void forward(const Batch& batch, float dropout = 0, uint64_t seed = 0);
  std::span<float> tag_scores(size_t sentence, size_t word);
  float bracket_score(const Span& span) const;
  // Afterwards chain_scores(index) holds the scores of spans[index].
  void score_chains(std::span<const Span> spans);
  std::span<float> chain_scores(size_t index);

  void start_backward(const Floats& transposed);
  void backward_bracket(const Span& span, float gradient);
  // These two expect that the scores were overwritten with their gradients.
  void backward_chains(std::span<const Span> spans);
  void finish_backward();

  const Floats& weight_gradient() const { return weight_gradient_; }
  // For each row of the batch, the gradient of the sum of its embeddings.
  const Floats& input_gradient() const { return state_gradient_; }

 private:
  struct Direction {
    Floats gates, cells;
    Floats previous;  // The output of the step before.
  };
  struct Layer {
    Floats input, mask;
    Direction directions[2];
  };

  size_t rows() const { return batch_->features.size(); }
  // The state of a row is its backward half, then its forward half. So this pointer starts rows
  // that each describe the gap between two words: forward up to it, and backward down to it.
  float* gaps(Floats& states) const { return states.data() + network_.shape.hidden_size; }
  SpanInputs inputs_of(const Span& span) const;
  void apply(const Affine& map, const float* input, size_t rows, Floats& output) const;
  void backward_weights(const Affine& map, const float* input, size_t rows, const Floats& gradient);
  void backward(const Affine& map, const float* input, size_t rows, const Floats& gradient,
                float* input_gradient);
  void run_lstm(size_t layer, size_t direction);
  void backward_lstm(size_t layer, size_t direction, Floats& input_gradient);
  void backward_span(const Span& span, const float* hidden, float* gradient);

  const Network& network_;
  const Batch* batch_ = nullptr;
  const float* transposed_ = nullptr;
  std::vector<Layer> layers_;
  Floats states_, mask_, tags_, starts_, ends_, hidden_, chains_;
  Floats weight_gradient_, state_gradient_, start_gradient_, end_gradient_, scratch_;
};

}  // namespace smtflow::parser
