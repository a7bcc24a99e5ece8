// Travatar's text rule tables, such as
//
//   VP ( VBD ( "saw" ) x0:NP ) ||| x0 "sah" ||| egfp=-1.2 fgep=-0.4 egfl=-2 fgel=-1 lfreq=0 p=1 w=1
//
// They hold the rules of fragments, and nothing to back off to.
#pragma once

#include "f2s/ghkm.hpp"
#include "f2s/parsed_corpus.hpp"
#include "f2s/rule_table.hpp"

namespace smtflow::f2s {

// The table holds fragments only as hashes, so the corpus that it came from spells them out.
void export_travatar(const RuleTable& table, const ParsedCorpus& corpus, const GhkmLimits& limits,
                     const Path& output);

NamedCounts import_travatar(const Path& text, Binarization binarization, const Path& output);

}  // namespace smtflow::f2s
