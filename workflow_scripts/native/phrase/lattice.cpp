#include "phrase/lattice.hpp"

#include <limits>
#include <numeric>

#include "hypergraph/k_best.hpp"

namespace smtflow::phrase {
namespace {

class LatticeReader {
 public:
  LatticeReader(const Lattice& lattice, const Sentence& sentence, const Model& model,
                const Contexts& contexts)
      : lattice_(lattice),
        sentence_(sentence),
        model_(model),
        contexts_(contexts),
        vocabulary_(model.table.target_vocabulary()),
        scratch_(model.phrase_bytes + model.state_bytes) {}

  NBest nbest(ListRequest request) {
    build_graph();
    const auto features = [&](EdgeId edge, std::span<float> values) {
      if (!steps_[edge]) return;
      add_phrase_features(*steps_[edge], values);
      add_reordering_features(*steps_[edge], values);
      add_stateful_features(*steps_[edge], edge >= first_final_edge_, values);
      if (sentence_.hints) add_hint_features(*steps_[edge], values);
    };
    const EdgeLinks links = [&](EdgeId edge, std::vector<RuleLink>& found) {
      find_links(edge, found);
    };
    return k_best(graph_, request.size, vocabulary_, sentence_.feature_count(model_), features,
                  request.has_links ? links : EdgeLinks());
  }

 private:
  const Span& span(const Step& step) const { return sentence_.spans.items[step.span]; }
  const Option& option(const Step& step) const { return span(step).options[step.option]; }
  std::span<const std::string_view> passed_words(const Step& step) const {
    return sentence_.passed_words(option(step), span(step).start);
  }

  std::vector<char> leads_to_goal() const {
    std::vector<char> useful(lattice_.hypotheses.size(), false);
    useful.back() = true;
    auto arc = lattice_.arcs.rbegin();
    for (size_t head = useful.size() - 1; head > 0; --head) {
      if (useful[head]) useful[lattice_.hypotheses[head].step.predecessor] = true;
      for (; arc != lattice_.arcs.rend() && arc->head == head; ++arc) {
        if (useful[head]) useful[arc->step.predecessor] = true;
      }
    }
    return useful;
  }

  void build_graph() {
    const std::vector<char> useful = leads_to_goal();
    nodes_.resize(useful.size());
    graph_.add_edge({}, 0);
    steps_.push_back(nullptr);
    nodes_[0] = graph_.end_node();
    auto arc = lattice_.arcs.begin();
    for (size_t head = 1; head < useful.size(); ++head) {
      first_final_edge_ = static_cast<EdgeId>(graph_.edge_count());
      if (useful[head]) add_edge(lattice_.hypotheses[head].step);
      for (; arc != lattice_.arcs.end() && arc->head == head; ++arc) {
        if (useful[head]) add_edge(arc->step);
      }
      if (useful[head]) nodes_[head] = graph_.end_node();
    }
  }

  void add_edge(const Step& step) {
    target_.assign(1, TargetSymbol::tail(nodes_[step.predecessor]));
    for (const WordId word : option(step).target) target_.push_back(TargetSymbol::word(word));
    for (const std::string_view word : passed_words(step)) {
      target_.push_back(TargetSymbol::word(vocabulary_.add(word)));
    }
    graph_.add_edge(target_, step.score);
    steps_.push_back(&step);
  }

  // An edge's words follow its one tail. An imported table may have no links.
  void find_links(EdgeId edge, std::vector<RuleLink>& links) const {
    const Step& step = *steps_[edge];
    const uint32_t start = span(step).start, end = span(step).end;
    if (const PhraseEntry* entry = option(step).entry) {
      for (const Link link : model_.table.links(*entry)) {
        if (start + link.source < end) links.push_back({start + link.source, link.target + 1u});
      }
    }
    if (!links.empty()) return;
    std::vector<uint32_t> sources(end - start), targets(graph_.target(edge).size() - 1);
    std::iota(sources.begin(), sources.end(), start);
    std::iota(targets.begin(), targets.end(), 1);
    link_in_order(sources, targets, links);
  }

  void add_phrase_features(const Step& step, std::span<float> values) const {
    const PhraseEntry* entry = option(step).entry;
    const Hints::Offer* offer = option(step).offer;
    if (entry || offer) {
      std::ranges::copy(entry ? entry->scores : offer->scores, values.begin() + kTranslation);
    }
    values[column(kWordPenalty)] =
        -static_cast<float>(entry ? entry->target.length : passed_words(step).size());
    values[column(kRules)] = 1;
    values[column(kUnknownWord)] = entry || offer ? 0 : kLowestScore;
    values[column(kDistortion)] =
        -std::abs(span(step).start - lattice_.hypotheses[step.predecessor].end);
  }

  void add_reordering_features(const Step& step, std::span<float> values) const {
    if (!model_.reorders()) return;
    const Hypothesis& from = lattice_.hypotheses[step.predecessor];
    const auto [previous, next] = orientations(
        from, span(step), model_.table.reordering_model() == ReorderingModel::kHierarchical);
    const auto add = [&](const Option& taken, size_t index) {
      if (taken.entry) values[kReordering + index] = model_.table.reordering(*taken.entry)[index];
      if (taken.offer) values[kReordering + index] = kOfferReordering[index];
    };
    add(option(step), previous);
    if (step.predecessor != 0) add(option(from.step), kOrientations + next);
  }

  void add_hint_features(const Step& step, std::span<float> values) const {
    std::vector<uint64_t> target;
    const SourceSpan taken{uint32_t(span(step).start), uint32_t(span(step).end)};
    std::ranges::copy(sentence_.hint_values(model_, taken, option(step), target),
                      values.begin() + model_.feature_count);
  }

  void add_stateful_features(const Step& step, bool is_final, std::span<float> values) {
    const int start = span(step).start;
    const auto source = std::span(sentence_.input.words()).subspan(start, span(step).end - start);
    const PhrasePair pair{option(step).entry, source, option(step).target, passed_words(step),
                          option(step).offer != nullptr};
    const std::byte* state = contexts_.state(lattice_.hypotheses[step.predecessor].context);
    std::byte* const phrase = scratch_.data();
    std::byte* const next = phrase + model_.phrase_bytes;
    for (const Model::Part& part : model_.stateful) {
      float& value = values[part.column];
      value = part.feature->prepare(pair, -std::numeric_limits<float>::infinity(), phrase);
      value += part.feature->extend(state + part.state_offset, phrase, start, next);
      if (is_final) value += part.feature->finish(next);
    }
  }

  const Lattice& lattice_;
  const Sentence& sentence_;
  const Model& model_;
  const Contexts& contexts_;
  OutputVocabulary vocabulary_;
  Hypergraph graph_;
  std::vector<NodeId> nodes_;       // By hypothesis.
  std::vector<const Step*> steps_;  // By edge.
  EdgeId first_final_edge_ = 0;
  std::vector<TargetSymbol> target_;
  std::vector<std::byte> scratch_;
};

}  // namespace

HintValues Sentence::hint_values(const Model& model, SourceSpan span, const Option& option,
                                 std::vector<uint64_t>& target) const {
  target.clear();
  for (const WordId word : option.target) {
    target.push_back(hash_text(model.table.target_vocabulary()[word]));
  }
  std::ranges::transform(passed_words(option, span.start), std::back_inserter(target), hash_text);
  return hints->values(span, target, option.offer);
}

NBest nbest_of(const Lattice& lattice, const Sentence& sentence, const Model& model,
               const Contexts& contexts, ListRequest request) {
  return LatticeReader(lattice, sentence, model, contexts).nbest(request);
}

}  // namespace smtflow::phrase
