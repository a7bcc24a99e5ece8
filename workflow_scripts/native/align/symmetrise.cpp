#include "align/symmetrise.hpp"

#include <algorithm>

#include "align/pharaoh.hpp"

namespace smtflow::align {
namespace {

using Links = std::vector<Link>;  // Sorted.

class Growth {
 public:
  Growth(const Links& seed, const Links& candidates) : candidates_(candidates) {
    size_t positions = 0;
    for (const Link link : candidates) {
      positions = std::max<size_t>({positions, link.source, link.target});
    }
    source_aligned_.resize(positions + 1);
    target_aligned_.resize(positions + 1);
    for (const Link link : seed) add(link);
  }

  // Adds candidates that touch a link and have a word still unaligned, until none is left.
  void grow(bool diagonal) {
    static constexpr int kNeighbours[8][2] = {{-1, 0},  {0, -1}, {1, 0},  {0, 1},
                                              {-1, -1}, {-1, 1}, {1, -1}, {1, 1}};
    for (size_t index = 0; index < links_.size(); ++index) {
      for (const auto [across, down] : std::span(kNeighbours, diagonal ? 8 : 4)) {
        const int source = links_[index].source + across, target = links_[index].target + down;
        const Link neighbour{static_cast<uint16_t>(source), static_cast<uint16_t>(target)};
        if (neighbour.source == source && neighbour.target == target &&
            std::binary_search(candidates_.begin(), candidates_.end(), neighbour) &&
            unaligned_words(neighbour) > 0) {
          add(neighbour);
        }
      }
    }
  }

  void finish(const Links& direction, int unaligned_words_needed) {
    for (const Link link : direction) {
      if (unaligned_words(link) >= unaligned_words_needed) add(link);
    }
  }

  Links links() && {
    std::sort(links_.begin(), links_.end());
    return std::move(links_);
  }

 private:
  int unaligned_words(Link link) const {
    return !source_aligned_[link.source] + !target_aligned_[link.target];
  }
  void add(Link link) {
    links_.push_back(link);
    source_aligned_[link.source] = target_aligned_[link.target] = true;
  }

  const Links& candidates_;
  Links links_;
  std::vector<bool> source_aligned_, target_aligned_;
};

Links join(const Links& forward, const Links& backward, std::string_view heuristic) {
  if (heuristic == "forward") return forward;
  if (heuristic == "backward") return backward;
  Links both, either;
  std::set_intersection(forward.begin(), forward.end(), backward.begin(), backward.end(),
                        std::back_inserter(both));
  std::set_union(forward.begin(), forward.end(), backward.begin(), backward.end(),
                 std::back_inserter(either));
  if (heuristic == "intersection") return both;
  if (heuristic == "union") return either;
  Growth growth(both, either);
  growth.grow(heuristic.starts_with("grow-diag"));
  if (heuristic.find("-final") != heuristic.npos) {
    const int unaligned_words_needed = heuristic.ends_with("-and") ? 2 : 1;
    growth.finish(forward, unaligned_words_needed);
    growth.finish(backward, unaligned_words_needed);
  }
  return std::move(growth).links();
}

}  // namespace

size_t symmetrise(const Path& forward_path, const Path& backward_path, const Path& output,
                  std::string_view heuristic) {
  LineReader forward(forward_path), backward(backward_path);
  OutputFile file(output);
  size_t written = 0;
  std::string_view forward_line, backward_line;
  while (forward.next(forward_line)) {
    if (!backward.next(backward_line)) continue;
    Links inverted = parse_links(backward_line, backward);
    for (Link& link : inverted) std::swap(link.source, link.target);
    std::sort(inverted.begin(), inverted.end());
    const Links links = join(parse_links(forward_line, forward), inverted, heuristic);
    written += links.size();
    file.write(format_links(links) + "\n");
  }
  while (backward.next(backward_line)) continue;
  require_equal_line_counts(forward_path, forward.line_number(), backward_path,
                            backward.line_number());
  file.commit();
  return written;
}

}  // namespace smtflow::align
