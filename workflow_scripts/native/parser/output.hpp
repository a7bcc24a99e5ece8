// Parses as the lines that smtflow/base/formats/trees.py and forests.py define.
#pragma once

#include "parser/search.hpp"

namespace smtflow::parser {

std::string tree_line(const Model& model, const Parses& parses,
                      std::span<const std::string_view> words);

// The edges of all the parses. The scores along a tree add up to its log probability among the
// trees of the forest.
std::string forest_line(const Model& model, const Parses& parses,
                        std::span<const std::string_view> words);

}  // namespace smtflow::parser
