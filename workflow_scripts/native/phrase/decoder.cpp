#include "phrase/decoder.hpp"

#include "phrase/search.hpp"
#include "support/parallel.hpp"
#include "support/tokens.hpp"

namespace smtflow::phrase {
namespace {

// Options are built once for all the sentences of a batch; its size bounds their memory.
constexpr size_t kBatchSentences = 2000;

struct Match {
  int start;
  int end;
  SourceId source;
};

class Batch {
 public:
  Batch(const Model& model, OptionCache& cache, std::span<const float> weights, size_t option_limit,
        std::span<const std::string> lines, int threads)
      : model_(model), weights_(weights), lines_(lines), matches_(lines.size()) {
    parallel_for(lines.size(), threads, [&](size_t line, int) {
      model.table.match(Input(split_tokens(lines[line])).words(),
                        [&](int start, int end, SourceId source) {
                          matches_[line].push_back({start, end, source});
                        });
    });
    std::vector<SourceId> sources;
    for (const auto& matches : matches_) {
      for (const Match& match : matches) {
        if (list_of_.insert(match.source, sources.size()).second) sources.push_back(match.source);
      }
    }
    lists_.resize(sources.size());
    parallel_for(sources.size(), threads, [&](size_t list, int) {
      lists_[list] = cache.get(model, weights, sources[list], option_limit);
    });
  }

  NBest translate(size_t line, const Hints* hints, ListRequest request, Search& search) const {
    Sentence sentence{Input(split_tokens(lines_[line])), {}, hints};
    std::vector<OptionList> own_lists;
    uint32_t option_count = 0;
    const auto length = static_cast<int>(sentence.input.size());
    const int longest =
        std::max({model_.table.longest_source(), hints ? hints->longest_offer() : 0, 1u});
    auto match = matches_[line].begin();
    for (int start = 0; start < length; ++start) {
      for (int end = start + 1; end <= std::min(length, start + longest); ++end) {
        const SourceSpan span{static_cast<uint32_t>(start), static_cast<uint32_t>(end)};
        std::span<const Option> options;
        if (match != matches_[line].end() && match->start == start && match->end == end) {
          options = options_of(*match++, sentence.input, own_lists);
        }
        if (options.empty() && end == start + 1) {
          const auto words = sentence.input.passed_through(start);
          own_lists.push_back(
              pass_through_option(model_, weights_, sentence.input.words()[start], words));
          options = own_lists.back().options;
        }
        if (hints) options = with_hints(options, sentence, span, own_lists);
        if (!options.empty()) sentence.spans.items.push_back({start, end, options, option_count});
        option_count += options.size();
      }
      sentence.spans.end_row();
    }
    if (!hints) return search.translate(sentence, request);
    return hints->rerank(search.translate(sentence, Hints::widened(request)), request.size);
  }

 private:
  // Those that the match's constraints admit.
  std::span<const Option> options_of(const Match& match, const Input& input,
                                     std::vector<OptionList>& own_lists) const {
    const std::vector<Option>& all = lists_[*list_of_.find(match.source)]->options;
    std::vector<uint32_t> constraints;
    input.find_constraints(match.start, match.end, constraints);
    const SourceSpan span{static_cast<uint32_t>(match.start), static_cast<uint32_t>(match.end)};
    if (!input.structure().allows_rule(span, {})) return {};
    if (constraints.empty() && !input.checks_every_rule()) return all;
    std::vector<Option>& admitted = own_lists.emplace_back().options;
    for (const Option& option : all) {
      Input::Words target;
      for (const WordId word : option.target)
        target.push_back(model_.table.target_vocabulary()[word]);
      if (input.admits(constraints, span, std::move(target))) admitted.push_back(option);
    }
    return admitted;
  }

  // Adds the offers that the table lacks, and ranks all with their rewards.
  std::span<const Option> with_hints(std::span<const Option> known, const Sentence& sentence,
                                     SourceSpan span, std::vector<OptionList>& own_lists) const {
    const Hints& hints = *sentence.hints;
    const Input& input = sentence.input;
    const auto offers = hints.offers(span);
    if (known.empty() && offers.empty()) return {};
    std::vector<Option> options;
    std::vector<uint64_t> target;
    std::vector<bool> is_known(offers.size());
    const auto add = [&](Option option) {
      option.score += hints.score(sentence.hint_values(model_, span, option, target));
      options.push_back(option);
    };
    for (const Option& option : known) {
      add(option);
      for (size_t at = 0; option.entry && at < offers.size(); ++at) {
        if (offers[at].target == target) is_known[at] = true;
      }
    }
    std::vector<uint32_t> constraints;
    input.find_constraints(span.start, span.end, constraints);
    const auto source = std::span(input.words()).subspan(span.start, span.end - span.start);
    for (size_t at = 0; at < offers.size() && input.structure().allows_rule(span, {}); ++at) {
      if (is_known[at] || !input.admits(constraints, span, offers[at].words)) continue;
      add(own_lists.emplace_back(offered_option(model_, weights_, source, offers[at])).options[0]);
    }
    rank_options(options);
    return own_lists.emplace_back().options = std::move(options);
  }

  const Model& model_;
  std::span<const float> weights_;
  std::span<const std::string> lines_;
  std::vector<std::vector<Match>> matches_;
  FlatMap<uint32_t> list_of_;
  std::vector<std::shared_ptr<const OptionList>> lists_;
};

}  // namespace

std::vector<NBest> decode(const Model& model, OptionCache& cache, std::span<const float> weights,
                          const SearchSettings& settings, std::span<const std::string> lines,
                          ListRequest request, int threads, HintsBySentence hints) {
  std::vector<std::unique_ptr<Search>> searches(threads);
  std::vector<NBest> lists;
  for (size_t first = 0; first < lines.size(); first += kBatchSentences) {
    const auto part = lines.subspan(first, std::min(kBatchSentences, lines.size() - first));
    const Batch batch(model, cache, weights, settings.option_limit, part, threads);
    const auto translate = [&](size_t line, int worker) {
      if (!searches[worker]) searches[worker] = std::make_unique<Search>(model, weights, settings);
      const Hints* own = hints.empty() ? nullptr : hints[first + line];
      return batch.translate(line, own, request, *searches[worker]);
    };
    for (NBest& list : decode_batch(part, threads, translate)) lists.push_back(std::move(list));
  }
  return lists;
}

}  // namespace smtflow::phrase
