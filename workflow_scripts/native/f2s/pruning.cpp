#include "f2s/pruning.hpp"

#include <cmath>
#include <map>

#include "f2s/rule_table_writer.hpp"

namespace smtflow::f2s {
namespace {

constexpr size_t kYieldsInPart = 1 << 16;

// To an eighth of a natural log, so that the table compresses well.
float rounded(float score) {
  return std::round(8 * score) / 8;
}

void add_pruned(const RuleTable& table, const YieldEntry& yield, const Pruning& pruning,
                TablePart& part) {
  // The table has no source words, but its filter holds only yields of several symbols.
  const bool is_word = !table.may_contain(yield.key);
  const float least = std::log(pruning.least_count - 0.5f);
  const auto first_rule = static_cast<uint32_t>(part.rules.size());
  const auto first_fragment = static_cast<uint32_t>(part.fragments.size());
  std::map<uint32_t, uint32_t> places;
  const auto keep = [&](uint32_t rank) {
    if (places.contains(rank)) return true;
    chart::StoredRule rule = table.rules()[table.rule_index(yield, rank)];
    const bool is_short = yield.gaps == 0 && rule.length <= pruning.short_target;
    if (!is_word && !is_short && rule.log_count < least) return false;
    for (float* score :
         {&rule.target_given_source, &rule.source_given_target, &rule.lexical_target_given_source,
          &rule.lexical_source_given_target, &rule.log_count}) {
      *score = rounded(*score);
    }
    const auto target = table.target(rule);
    rule.first_symbol = static_cast<uint32_t>(part.symbols.size());
    part.symbols.insert(part.symbols.end(), target.begin(), target.end());
    places.emplace(rank, part.rules.size() - first_rule);
    part.rules.push_back(rule);
    return true;
  };
  // The rules of a yield and the choices of a fragment are stored the commonest first.
  for (uint32_t rank = 0; rank < std::min(yield.shared_rules, pruning.options); ++rank) keep(rank);
  const auto shared = static_cast<uint32_t>(places.size());
  for (const FragmentEntry& fragment : table.fragments(yield)) {
    const auto first_choice = static_cast<uint32_t>(part.choices.size());
    const auto choices = table.choices(fragment);
    for (const Choice& choice : choices.first(std::min<size_t>(choices.size(), pruning.options))) {
      if (keep(choice.rule))
        part.choices.push_back({places[choice.rule], rounded(choice.target_given_source)});
    }
    if (part.choices.size() > first_choice) {
      part.fragments.push_back(
          {fragment.shape, first_choice, std::exp(rounded(std::log(fragment.backoff)))});
    }
  }
  if (!places.empty()) {
    part.yields.push_back({yield.key, first_rule, first_fragment, shared, yield.gaps});
  }
}

}  // namespace

NamedCounts prune_rules(const RuleTable& table, const Pruning& pruning, const Workspace& workspace,
                        const Path& output) {
  const auto yields = table.yields();
  const size_t parts = yields.size() / kYieldsInPart + 1;
  RuleTableWriter writer(output, parts, workspace);
  for (size_t index = 0; index < parts; ++index) {
    TablePart part;
    const auto rest = yields.subspan(index * kYieldsInPart);
    for (const YieldEntry& yield : rest.first(std::min(rest.size(), kYieldsInPart))) {
      add_pruned(table, yield, pruning, part);
    }
    writer.set_part(index, std::move(part));
  }
  return writer.commit(table.target_words(), table.binarization(), table.filter());
}

}  // namespace smtflow::f2s
