// A smaller copy of a rule table.
#pragma once

#include "f2s/rule_table.hpp"

namespace smtflow::f2s {

struct Pruning {
  uint32_t options;  // The most rules of a yield, and of a fragment.
  // Rarer rules are dropped, unless they translate a single word, which may have no other rule,
  // or have no gaps and at most `short_target` words.
  uint32_t least_count;
  uint32_t short_target;
};

NamedCounts prune_rules(const RuleTable& table, const Pruning& pruning, const Workspace& workspace,
                        const Path& output);

}  // namespace smtflow::f2s
