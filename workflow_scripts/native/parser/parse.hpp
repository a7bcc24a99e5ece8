#pragma once

#include "parser/search.hpp"

namespace smtflow::parser {

// Each sentence's tree line and forest line; the latter is empty if no forests are asked for.
// `forms` holds the same sentences as `lines`, token for token, spelt as the model knows them.
std::vector<std::pair<std::string, std::string>> parse(const Model& model,
                                                       const std::vector<std::string>& lines,
                                                       const std::vector<std::string>& forms,
                                                       const SearchSettings& settings, int threads);

}  // namespace smtflow::parser
