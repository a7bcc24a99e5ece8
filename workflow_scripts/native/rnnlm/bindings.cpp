#include "support/bindings.hpp"

#include "rnnlm/scorer.hpp"
#include "rnnlm/trainer.hpp"
#include "support/tokens.hpp"

using namespace smtflow;
using namespace smtflow::rnnlm;

namespace {

Matrix view(const ArrayView<float, 2>& array) {
  return Matrix::of(array.data(), array.shape(0), array.shape(1));
}

// The views last as long as the dictionary's arrays. Only a Trainer writes through them.
Arrays view_arrays(const nb::dict& arrays) {
  const auto named = [&](const char* name) -> Matrix {
    if (!arrays.contains(name)) return {};
    return view(nb::cast<ArrayView<float, 2>>(arrays[name], /*convert=*/false));
  };
  return {named("word_input"), named("class_input"),  named("input"),      named("recurrent"),
          named("cell_bias"),  named("class_output"), named("class_bias"), named("word_output"),
          named("word_bias"),  named("context_input")};
}

class Scorer {
 public:
  Scorer(const nb::dict& weights, ArrayView<uint32_t> class_offsets,
         const std::vector<std::string_view>& words, bool int8)
      : network_({view_arrays(weights), as_span(class_offsets)},
                 int8 ? Precision::kInt8 : Precision::kFloat) {
    for (const std::string_view word : words) vocabulary_.add(word);
  }

  // Returns the words' numbers and log probabilities, with a boundary after each line.
  auto score(const std::vector<std::string_view>& lines, bool share_prefixes, int threads) const {
    std::vector<WordId> words;
    std::vector<float> scores;
    {
      const nb::gil_scoped_release release;
      for (const std::string_view line : lines) {
        for_each_token(line, [&](std::string_view token) {
          const WordId word = vocabulary_.find(token);
          words.push_back(word == kNoWord ? kUnknown : word);
        });
        words.push_back(kBoundary);
      }
      scores = score_words(network_, words, {}, share_prefixes, threads);
    }
    return std::pair(to_numpy(std::move(words)), to_numpy(std::move(scores)));
  }

  // Of words that are numbered already, the last of them a boundary.
  auto score_in_context(ArrayView<uint32_t> words, ArrayView<uint32_t, 2> contexts) const {
    const auto items = as_span(words);
    const auto below = [](size_t limit) { return [limit](uint32_t row) { return row < limit; }; };
    if (items.empty() || items.back() != kBoundary || contexts.shape(0) != items.size() ||
        !std::ranges::all_of(items, below(network_.word_input.rows)) ||
        !std::ranges::all_of(as_span(contexts), below(network_.context_input.rows))) {
      throw std::invalid_argument("the words or their contexts do not fit the network");
    }
    std::vector<float> scores;
    {
      const nb::gil_scoped_release release;
      scores = score_words(network_, items, as_span(contexts), true, 1);
    }
    return to_numpy(std::move(scores));
  }

 private:
  ScoringNetwork network_;
  Vocabulary vocabulary_;
};

}  // namespace

SMTFLOW_BINDINGS(rnnlm, module) {
  nb::class_<Scorer>(module, "Scorer")
      .def(nb::init<const nb::dict&, ArrayView<uint32_t>, const std::vector<std::string_view>&,
                    bool>(),
           "weights"_a, "class_offsets"_a, "words"_a, "int8"_a = false, nb::keep_alive<1, 2>())
      .def("score", &Scorer::score)
      .def("score_in_context", &Scorer::score_in_context);
  nb::class_<Trainer>(module, "Trainer")
      .def(
          "__init__",
          [](Trainer* trainer, const nb::dict& weights, const nb::dict& means,
             const nb::dict& squares, ArrayView<uint32_t> class_offsets, size_t streams,
             size_t steps, float dropout, bool adaptive, uint64_t seed, int threads,
             size_t context_size) {
            new (trainer) Trainer(Network(view_arrays(weights), as_span(class_offsets)),
                                  view_arrays(means), view_arrays(squares),
                                  {streams, steps, dropout, adaptive, seed, threads, context_size});
          },
          nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>(), nb::keep_alive<1, 4>())
      .def("learn", [](Trainer& trainer, ArrayView<uint32_t, 2> words,
                       ArrayView<uint32_t, 3> contexts, float dense_rate, float input_rate,
                       float output_rate, float context_rate, uint64_t update) {
        const nb::gil_scoped_release release;
        return trainer.learn(as_span(words), as_span(contexts),
                             {dense_rate, input_rate, output_rate, context_rate}, update);
      });
}
