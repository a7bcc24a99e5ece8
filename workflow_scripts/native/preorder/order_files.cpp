#include "preorder/order_files.hpp"

#include <algorithm>

#include "support/tokens.hpp"

namespace smtflow::preorder {
namespace {

// Calls visit(sentence, links) for each line.
template <class Visit>
void for_each_alignment(const Path& alignment, const std::vector<size_t>& lengths, const Path& text,
                        Visit visit) {
  LineReader reader(alignment);
  for (std::string_view line; reader.next(line);) {
    const size_t sentence = reader.line_number() - 1;
    if (sentence >= lengths.size()) continue;  // Count the surplus lines for the message below.
    std::vector<Link> links = parse_links(line, reader);
    if (!links.empty() && links.back().source >= lengths[sentence]) {
      reader.fail("links source position " + std::to_string(links.back().source) + ", but " +
                      text.string() + " has " + std::to_string(lengths[sentence]) + " words there",
                  "Give the alignment of this very text, source first, counting from 0.");
    }
    visit(sentence, links);
  }
  require_equal_line_counts(alignment, reader.line_number(), text, lengths.size());
}

}  // namespace

std::vector<Permutation> read_permutations(const Path& path) {
  std::vector<Permutation> permutations;
  LineReader reader(path);
  for (std::string_view line; reader.next(line);) {
    const auto tokens = split_tokens(line);
    std::vector<bool> seen(tokens.size());
    Permutation& permutation = permutations.emplace_back();
    for (const std::string_view token : tokens) {
      const auto position = parse_number<uint16_t>(token);
      if (!position || *position >= tokens.size() || seen[*position]) {
        reader.fail("does not hold each of 0 to " + std::to_string(tokens.size() - 1) + " once",
                    "Give the file that `smtflow preorder --permutations` wrote.");
      }
      seen[*position] = true;
      permutation.push_back(*position);
    }
  }
  return permutations;
}

std::vector<Ranks> read_ranks(const Path& alignment, const std::vector<size_t>& lengths,
                              const Path& text, bool attach_unaligned) {
  std::vector<Ranks> ranks;
  for_each_alignment(alignment, lengths, text, [&](size_t sentence, std::vector<Link>& links) {
    ranks.push_back(rank_aligned_words(lengths[sentence], links));
    if (attach_unaligned) attach_unaligned_words(ranks.back());
  });
  return ranks;
}

size_t permute_links(const Path& alignment, const Path& permutations, const Path& output) {
  const std::vector<Permutation> orders = read_permutations(permutations);
  std::vector<size_t> lengths;
  for (const Permutation& order : orders) lengths.push_back(order.size());

  OutputFile file(output);
  const auto write = [&](size_t sentence, std::vector<Link>& links) {
    std::vector<uint16_t> places(lengths[sentence]);
    uint16_t place = 0;
    for (const int position : orders[sentence]) places[position] = place++;
    for (Link& link : links) link.source = places[link.source];
    std::sort(links.begin(), links.end());
    std::string line;
    for (const Link link : links) {
      if (!line.empty()) line += ' ';
      line += std::to_string(link.source) + '-' + std::to_string(link.target);
    }
    file.write(line + '\n');
  };
  for_each_alignment(alignment, lengths, permutations, write);
  file.commit();
  return orders.size();
}

}  // namespace smtflow::preorder
