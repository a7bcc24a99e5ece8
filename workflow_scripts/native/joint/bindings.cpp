#include "support/bindings.hpp"

#include "joint/affiliation.hpp"
#include "support/tokens.hpp"

using namespace smtflow;
using namespace smtflow::joint;

namespace {

// The words of a stored model, in the order of their numbers.
class Words {
 public:
  explicit Words(const std::vector<std::string_view>& words) {
    for (const std::string_view word : words) known_.add(word);
    if (known_.size() != words.size()) throw std::invalid_argument("a word is listed twice");
  }

  auto find(const std::vector<std::string_view>& words) const {
    std::vector<WordId> numbers;
    for (const std::string_view word : words) numbers.push_back(known_.find(word));
    return to_numpy(std::move(numbers));
  }

  // Gives both texts as numbers, and the new words, whose numbers follow the known ones.
  nb::tuple number(const std::vector<std::string_view>& sources,
                   const std::vector<std::string_view>& targets, bool reverse) const {
    Vocabulary added;
    const auto numbered = [&](const std::vector<std::string_view>& lines) {
      std::vector<WordId> text, words;
      for (size_t line = 0; line < lines.size(); ++line) {
        if (line == 0 || lines[line] != lines[line - 1]) {
          words.clear();
          for_each_token(lines[line], [&](std::string_view token) {
            const WordId word = known_.find(token);
            words.push_back(word == kNoWord ? known_.size() + added.add(token) : word);
          });
          if (reverse) std::ranges::reverse(words);
          words.push_back(kEnd);
        }
        text.insert(text.end(), words.begin(), words.end());
      }
      return to_numpy(std::move(text));
    };
    const auto source = numbered(sources), target = numbered(targets);
    std::vector<std::string_view> new_words;
    for (WordId word = 0; word < added.size(); ++word) new_words.push_back(added[word]);
    return nb::make_tuple(source, target, new_words);
  }

 private:
  Vocabulary known_;
};

}  // namespace

SMTFLOW_BINDINGS(joint, module) {
  module.attr("LONGEST_JUMP") = kLongestJump;
  module.attr("MOVES") = kMoves;
  module.def("read_linked", [](const Path& source, const Path& target, const Path& alignment,
                               const Workspace& workspace, double share, uint64_t seed,
                               bool reverse) {
    LinkedText text = read_linked(read_aligned_corpus(source, target, alignment, workspace, 1),
                                  share, seed, reverse);
    std::vector<std::string_view> words;
    for (WordId word = 0; word < text.words.size(); ++word) words.push_back(text.words[word]);
    return nb::make_tuple(words, to_numpy(std::move(text.source)), to_numpy(std::move(text.target)),
                          to_numpy(std::move(text.positions)));
  });
  nb::class_<Words>(module, "Words")
      .def(nb::init<const std::vector<std::string_view>&>())
      .def("find", &Words::find)
      .def("number", &Words::number);
  nb::class_<Hmm>(module, "Hmm")
      .def("__init__",
           [](Hmm* self, ArrayView<uint64_t> pairs, ArrayView<float> counts, size_t words,
              ArrayView<float> jumps) {
             new (self) Hmm(as_span(pairs), as_span(counts), words, as_span(jumps));
           })
      .def("align", [](const Hmm& self, ArrayView<uint32_t> source, ArrayView<uint32_t> target) {
        Affiliated found;
        {
          const nb::gil_scoped_release release;
          found = self.align(as_span(source), as_span(target));
        }
        return nb::make_tuple(to_numpy(std::move(found.positions)),
                              to_numpy(std::move(found.moves)),
                              to_numpy(std::move(found.jump_scores)));
      });
}
