#include <charconv>
#include <unordered_set>

#include "f2s/travatar.hpp"

namespace smtflow::f2s {
namespace {

// The limits of extraction bound the depth of this recursion.
void spell_source(const Forest& tree, const Fragment& fragment, uint32_t node, std::string& text) {
  const std::string label = escape_brackets(tree.nodes[node].label);
  for (uint32_t gap = 0; gap < fragment.gap_count; ++gap) {
    if (fragment.gaps[gap] != node) continue;
    text += "x" + std::to_string(gap) + ":" + label + " ";
    return;
  }
  const Forest::Edge& edge = tree.edges_of(node)[0];
  text += label + " ( ";
  if (edge.left == Forest::kNoNode) {
    text += '"' + escape_brackets(tree.words[tree.nodes[node].start]) + "\" ";
  }
  for (const uint32_t child : {edge.left, edge.right}) {
    if (child != Forest::kNoNode) spell_source(tree, fragment, child, text);
  }
  text += ") ";
}

std::string spell_rule(const RuleTable& table, const YieldEntry& yield, const Choice& choice) {
  const chart::StoredRule& rule = table.rules()[table.rule_index(yield, choice.rule)];
  std::string text;
  for (const chart::Symbol symbol : table.target(rule)) {
    if (!text.empty()) text += ' ';
    text += chart::is_gap(symbol) ? "x" + std::to_string(symbol - chart::kFirstGap)
                                  : '"' + std::string(table.target_words()[symbol]) + '"';
  }
  text += " |||";
  const std::pair<const char*, float> features[] = {{" egfp=", choice.target_given_source},
                                                    {" fgep=", rule.source_given_target},
                                                    {" egfl=", rule.lexical_target_given_source},
                                                    {" fgel=", rule.lexical_source_given_target},
                                                    {" lfreq=", rule.log_count},
                                                    {" p=", 1},
                                                    {" w=", rule.length - yield.gaps}};
  for (const auto& [name, value] : features) {
    char digits[32];
    text.append(name).append(digits, std::to_chars(digits, std::end(digits), value).ptr);
  }
  return text + '\n';
}

}  // namespace

void export_travatar(const RuleTable& table, const ParsedCorpus& corpus, const GhkmLimits& limits,
                     const Path& output) {
  struct Spelt {
    std::string source;
    const YieldEntry* yield;
    const FragmentEntry* fragment;
  };
  std::vector<Spelt> fragments;
  std::unordered_set<const FragmentEntry*> seen;
  GhkmExtractor ghkm(limits);
  for (size_t sentence = 0; sentence < corpus.size(); ++sentence) {
    if (!chart::is_usable(corpus.text(), sentence)) continue;
    const Forest tree = corpus.tree(sentence);
    for (const Extraction& found : ghkm.extract(tree, {corpus.text(), sentence})) {
      if (!found.fragment) continue;
      const YieldEntry* yield = table.find(found.yield, found.source.gap_count);
      const FragmentEntry* entry = yield ? table.find(*yield, found.fragment->shape) : nullptr;
      if (!entry || !seen.insert(entry).second) continue;
      fragments.push_back({"", yield, entry});
      spell_source(tree, *found.fragment, found.root, fragments.back().source);
    }
  }
  std::ranges::sort(fragments, {}, &Spelt::source);

  OutputFile file(output);
  for (const auto& [source, yield, fragment] : fragments) {
    std::vector<std::string> rules;
    for (const Choice& choice : table.choices(*fragment)) {
      rules.push_back(source + "||| " + spell_rule(table, *yield, choice));
    }
    std::ranges::sort(rules);
    for (const std::string& rule : rules) file.write(rule);
  }
  file.commit();
}

}  // namespace smtflow::f2s
