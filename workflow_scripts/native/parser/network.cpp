#include "parser/network.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "neural/cells.hpp"

namespace smtflow::parser {
namespace {

using neural::Matrix;
using enum neural::Product;

constexpr size_t kForward = 1;

// result += left * right, where `right` is a matrix of depth x columns.
void add_product(const float* left, size_t rows, size_t depth, const float* right, size_t columns,
                 float* result) {
  multiply(kAB, Matrix::of(left, rows, depth), Matrix::of(right, depth, columns),
           Matrix::of(result, rows, columns), neural::Into::kAdd);
}

size_t padded(size_t width) {
  return (width + kWidthStep - 1) / kWidthStep * kWidthStep;
}

// Exact up to 8 words, and then two buckets for each doubling.
size_t length_bucket(size_t length) {
  if (length <= 8) return length - 1;
  const size_t bits = std::bit_width(length - 1);
  return std::min(2 * bits + ((length - 1) >> (bits - 2) & 1), Layout::kLengthBuckets - 1);
}

void apply_mask(Floats& values, const Floats& mask) {
  for (size_t index = 0; index < mask.size(); ++index) values[index] *= mask[index];
}

// Inverted dropout. The mask stays empty if the rate is 0.
void drop(Floats& values, Floats& mask, float rate, Random& random) {
  const auto threshold = static_cast<unsigned>(rate * 256);
  const float factors[] = {0, 256.0f / static_cast<float>(256 - threshold)};
  mask.resize(threshold ? values.size() : 0);
  for (size_t index = 0; index < mask.size(); index += 8) {
    const uint64_t bytes = random.next();
    for (size_t byte = 0; byte < 8; ++byte) {
      mask[index + byte] = factors[(bytes >> 8 * byte & 255) >= threshold];
    }
  }
  apply_mask(values, mask);
}

void fill_uniform(std::span<float> values, double limit, Random& random) {
  for (float& value : values) value = static_cast<float>(limit * (2 * random.uniform() - 1));
}

}  // namespace

bool Shape::is_valid() const {
  const auto is_width = [](uint32_t size) {
    return size && size <= 4096 && size % kWidthStep == 0;
  };
  return is_width(embedding_size) && is_width(hidden_size) && is_width(span_size) && layers >= 1 &&
         layers <= 8 && features >= 2 && tags >= 1 && chains >= 1;
}

Layout::Layout(const Shape& shape) {
  const auto add = [&](size_t inputs, size_t outputs) {
    maps.push_back({size, inputs, padded(outputs)});
    size += (inputs + 1) * padded(outputs);
    return maps.back();
  };
  const size_t state_size = 2 * shape.hidden_size, gates = 4 * shape.hidden_size;
  for (size_t index = 0; index < 2 * shape.layers; ++index) {
    lstms.push_back(
        {add(index < 2 ? shape.embedding_size : state_size, gates), add(shape.hidden_size, gates)});
  }
  tags = add(state_size, shape.tags);
  starts = add(state_size, shape.span_size);
  ends = add(state_size, shape.span_size);
  chains = add(shape.span_size, shape.chains);
  lengths = size;
  bracket = lengths + kLengthBuckets * shape.span_size;
  size = bracket + shape.span_size + 1;
}

void Network::initialise(Random& random) {
  embeddings.resize(size_t{shape.features} * shape.embedding_size);
  fill_uniform(embeddings, 0.05, random);
  weights.assign(layout.size, 0);
  const std::span all(weights);
  for (const Affine& map : layout.maps) {
    fill_uniform(all.subspan(map.offset, map.inputs * map.outputs), std::sqrt(1.5 / map.inputs),
                 random);
  }
  fill_uniform(all.subspan(layout.bracket, shape.span_size), 0.15, random);
  weights.back() = -2;  // Most spans are no constituents.
}

void Network::transpose(Floats& transposed) const {
  constexpr size_t kBlock = 16;
  transposed.resize(weights.size());
  for (const Affine& map : layout.maps) {
    const float* source = &weights[map.offset];
    float* target = &transposed[map.offset];
    for (size_t block = 0; block < map.inputs; block += kBlock) {
      for (size_t output = 0; output < map.outputs; ++output) {
        for (size_t input = block; input < block + kBlock; ++input) {
          target[output * map.inputs + input] = source[input * map.outputs + output];
        }
      }
    }
  }
}

void Pass::apply(const Affine& map, const float* input, size_t rows, Floats& output) const {
  const float* weights = network_.weights.data();
  output.resize(rows * map.outputs);
  for (size_t row = 0; row < rows; ++row) {
    std::copy_n(weights + map.bias(), map.outputs, &output[row * map.outputs]);
  }
  add_product(input, rows, map.inputs, weights + map.offset, map.outputs, output.data());
}

void Pass::forward(const Batch& batch, float dropout, uint64_t seed) {
  batch_ = &batch;
  const Shape& shape = network_.shape;
  const size_t width = shape.embedding_size;
  Random random(seed);
  states_.assign(rows() * width, 0);
  for (size_t row = 0; row < rows(); ++row) {
    for (const WordId feature : batch.features[row]) {
      add_scaled(&states_[row * width], &network_.embeddings[feature * width], 1, width);
    }
  }
  for (size_t layer = 0; layer < shape.layers; ++layer) {
    layers_[layer].input = states_;
    drop(layers_[layer].input, layers_[layer].mask, dropout, random);
    // Every layer but the first adds to the one below.
    if (layer == 0) states_.assign(rows() * 2 * shape.hidden_size, 0);
    for (const size_t direction : {0, 1}) run_lstm(layer, direction);
  }
  drop(states_, mask_, dropout, random);
  apply(network_.layout.tags, states_.data(), rows(), tags_);
  apply(network_.layout.starts, gaps(states_), rows() - 1, starts_);
  apply(network_.layout.ends, gaps(states_), rows() - 1, ends_);
}

void Pass::run_lstm(size_t layer, size_t direction) {
  const size_t size = network_.shape.hidden_size;
  const Layout::Lstm& lstm = network_.layout.lstms[2 * layer + direction];
  const float* recurrent = &network_.weights[lstm.recurrent.offset];
  auto& [gates, cells, previous] = layers_[layer].directions[direction];
  apply(lstm.input, layers_[layer].input.data(), rows(), gates);
  cells.resize(rows() * size);
  previous.resize(rows() * size);
  const Floats zeros(size);
  for (size_t sentence = 0; sentence < batch_->size(); ++sentence) {
    const size_t first = batch_->first_rows[sentence], end = batch_->first_rows[sentence + 1];
    const float* previous_cell = zeros.data();
    scratch_ = zeros;
    float* output = scratch_.data();
    for (size_t step = 0; step < end - first; ++step) {
      const size_t row = direction == kForward ? first + step : end - 1 - step;
      float* row_gates = &gates[row * 4 * size];
      std::copy_n(output, size, &previous[row * size]);
      if (step > 0) add_product(output, 1, size, recurrent, 4 * size, row_gates);
      neural::lstm_step(row_gates, previous_cell, &cells[row * size], output, size);
      add_scaled(&states_[(2 * row + direction) * size], output, 1, size);
      previous_cell = &cells[row * size];
    }
  }
}

std::span<float> Pass::tag_scores(size_t sentence, size_t word) {
  const size_t row = batch_->first_rows[sentence] + 1 + word;
  return {&tags_[row * network_.layout.tags.outputs], network_.shape.tags};
}

SpanInputs Pass::inputs_of(const Span& span) const {
  const size_t size = network_.shape.span_size, first = batch_->first_rows[span.sentence];
  const size_t length = network_.layout.lengths + length_bucket(span.end - span.start) * size;
  return {&starts_[(first + span.start) * size], &ends_[(first + span.end) * size],
          &network_.weights[length], size};
}

float Pass::bracket_score(const Span& span) const {
  return rectified_dot(inputs_of(span), &network_.weights[network_.layout.bracket]) +
         network_.weights.back();
}

void Pass::score_chains(std::span<const Span> spans) {
  const size_t size = network_.shape.span_size;
  hidden_.resize(spans.size() * size);
  for (size_t index = 0; index < spans.size(); ++index) {
    rectify(inputs_of(spans[index]), &hidden_[index * size]);
  }
  apply(network_.layout.chains, hidden_.data(), spans.size(), chains_);
}

std::span<float> Pass::chain_scores(size_t index) {
  return {&chains_[index * network_.layout.chains.outputs], network_.shape.chains};
}

void Pass::start_backward(const Floats& transposed) {
  transposed_ = transposed.data();
  weight_gradient_.assign(network_.layout.size, 0);
  start_gradient_.assign(starts_.size(), 0);
  end_gradient_.assign(ends_.size(), 0);
}

void Pass::backward_weights(const Affine& map, const float* input, size_t rows,
                            const Floats& gradient) {
  multiply(kATransposedB, Matrix::of(input, rows, map.inputs),
           Matrix::of(gradient.data(), rows, map.outputs),
           Matrix::of(&weight_gradient_[map.offset], map.inputs, map.outputs), neural::Into::kAdd);
}

void Pass::backward(const Affine& map, const float* input, size_t rows, const Floats& gradient,
                    float* input_gradient) {
  backward_weights(map, input, rows, gradient);
  for (size_t row = 0; row < rows; ++row) {
    add_scaled(&weight_gradient_[map.bias()], &gradient[row * map.outputs], 1, map.outputs);
  }
  add_product(gradient.data(), rows, map.outputs, transposed_ + map.offset, map.inputs,
              input_gradient);
}

void Pass::backward_span(const Span& span, const float* hidden, float* gradient) {
  const SpanInputs inputs = inputs_of(span);
  for (size_t unit = 0; unit < inputs.size; ++unit) {
    const float passed = gradient[unit];
    gradient[unit] = hidden[unit] != 0 ? passed : 0;
  }
  add_scaled(&start_gradient_[inputs.start - starts_.data()], gradient, 1, inputs.size);
  add_scaled(&end_gradient_[inputs.end - ends_.data()], gradient, 1, inputs.size);
  add_scaled(&weight_gradient_[inputs.length - network_.weights.data()], gradient, 1, inputs.size);
}

void Pass::backward_bracket(const Span& span, float gradient) {
  const size_t size = network_.shape.span_size, bracket = network_.layout.bracket;
  scratch_.assign(2 * size, 0);
  float* hidden = scratch_.data();
  float* hidden_gradient = hidden + size;
  rectify(inputs_of(span), hidden);
  add_scaled(&weight_gradient_[bracket], hidden, gradient, size);
  weight_gradient_.back() += gradient;
  add_scaled(hidden_gradient, &network_.weights[bracket], gradient, size);
  backward_span(span, hidden, hidden_gradient);
}

void Pass::backward_chains(std::span<const Span> spans) {
  const Affine& map = network_.layout.chains;
  for (size_t row = 0; row < spans.size(); ++row) {
    float* scores = &chains_[row * map.outputs];
    std::fill(scores + network_.shape.chains, scores + map.outputs, 0);
  }
  scratch_.assign(hidden_.size(), 0);
  backward(map, hidden_.data(), spans.size(), chains_, scratch_.data());
  for (size_t row = 0; row < spans.size(); ++row) {
    backward_span(spans[row], &hidden_[row * map.inputs], &scratch_[row * map.inputs]);
  }
}

void Pass::finish_backward() {
  const Layout& layout = network_.layout;
  // The padding has no loss, nor have the rows that begin and end a sentence.
  for (size_t sentence = 0; sentence < batch_->size(); ++sentence) {
    const size_t first = batch_->first_rows[sentence], end = batch_->first_rows[sentence + 1];
    for (size_t row = first; row < end; ++row) {
      float* scores = &tags_[row * layout.tags.outputs];
      const size_t used = row == first || row == end - 1 ? 0 : network_.shape.tags;
      std::fill(scores + used, scores + layout.tags.outputs, 0);
    }
  }
  state_gradient_.assign(states_.size(), 0);
  backward(layout.tags, states_.data(), rows(), tags_, state_gradient_.data());
  backward(layout.starts, gaps(states_), rows() - 1, start_gradient_, gaps(state_gradient_));
  backward(layout.ends, gaps(states_), rows() - 1, end_gradient_, gaps(state_gradient_));
  apply_mask(state_gradient_, mask_);
  Floats below;
  for (size_t layer = layers_.size(); layer-- > 0;) {
    below.assign(layers_[layer].input.size(), 0);
    for (const size_t direction : {0, 1}) backward_lstm(layer, direction, below);
    apply_mask(below, layers_[layer].mask);
    if (layer > 0) add_scaled(below.data(), state_gradient_.data(), 1, below.size());
    state_gradient_.swap(below);
  }
}

void Pass::backward_lstm(size_t layer, size_t direction, Floats& input_gradient) {
  const size_t size = network_.shape.hidden_size;
  const Layout::Lstm& lstm = network_.layout.lstms[2 * layer + direction];
  const float* recurrent = transposed_ + lstm.recurrent.offset;
  auto& [gates, cells, previous] = layers_[layer].directions[direction];
  const Floats zeros(size);
  for (size_t sentence = 0; sentence < batch_->size(); ++sentence) {
    const size_t first = batch_->first_rows[sentence], end = batch_->first_rows[sentence + 1];
    scratch_.assign(2 * size, 0);
    float* output_gradient = scratch_.data();
    float* cell_gradient = output_gradient + size;
    for (size_t step = end - first; step-- > 0;) {
      const size_t row = direction == kForward ? first + step : end - 1 - step;
      const size_t row_before = direction == kForward ? row - 1 : row + 1;
      float* row_gates = &gates[row * 4 * size];
      add_scaled(output_gradient, &state_gradient_[(2 * row + direction) * size], 1, size);
      neural::lstm_step_backward(row_gates, step > 0 ? &cells[row_before * size] : zeros.data(),
                                 &cells[row * size], output_gradient, cell_gradient, size);
      std::fill_n(output_gradient, size, 0);
      if (step > 0) add_product(row_gates, 1, 4 * size, recurrent, size, output_gradient);
    }
  }
  backward_weights(lstm.recurrent, previous.data(), rows(), gates);
  backward(lstm.input, layers_[layer].input.data(), rows(), gates, input_gradient.data());
}

}  // namespace smtflow::parser
