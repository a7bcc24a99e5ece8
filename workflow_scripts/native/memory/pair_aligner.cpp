#include "memory/pair_aligner.hpp"

#include <numeric>

#include "hypergraph/structure.hpp"

namespace smtflow::memory {
namespace {

constexpr double kNullPrior = 0.1;
constexpr double kUnseenLinks = 1;      // What each word's counts are smoothed with.
constexpr double kLeastNovelty = 0.02;  // Even a common word may get a new translation.
constexpr double kAgreed = 0.3, kOneSided = 0.4, kGuessed = 0.02;  // Least posteriors.
constexpr double kLeastSwapGain = 2;
constexpr size_t kStem = 4;

using Matrix = std::vector<std::vector<double>>;

double jump(int distance) {
  return 0.01 + (distance == 1 ? 1 : 0.25 * std::pow(0.6, std::abs(distance - 0.5)));
}

// How likely one word is to translate the other, if training never linked them. Names and loan
// words translate themselves, and marks only marks. Even a rare word may come from any other.
double likeness(std::string_view first, std::string_view second) {
  if (first == second) return 1;
  const int marks = is_punctuation(first) + is_punctuation(second);
  const size_t shared = std::ranges::mismatch(first, second).in1 - first.begin();
  return marks == 1 ? 0 : marks == 2 ? 1 : shared >= kStem ? 0.1 : 0.003;
}

// `emissions[j][i]` is p(word j | state i), and `alone[j]` its probability without a link.
Matrix posteriors(const Matrix& emissions, const std::vector<double>& alone) {
  const size_t words = emissions.size(), states = emissions[0].size();
  std::vector<double> jumps(2 * states), totals(states);
  for (size_t at = 0; at < jumps.size(); ++at) jumps[at] = jump(int(at) - int(states) + 1);
  for (size_t from = 0; from < states; ++from) {
    const auto first = jumps.begin() + (states - 1 - from);
    totals[from] = std::accumulate(first, first + states, 0.0) / (1 - kNullPrior);
  }
  const auto move = [&](size_t from, size_t to) {
    return jumps[to + states - 1 - from] / totals[from];
  };
  Matrix forward(words, std::vector<double>(states)), linked = forward;
  std::vector<double> scales(words);
  for (size_t word = 0; word < words; ++word) {
    for (size_t to = 0; to < states; ++to) {
      double arriving = word == 0 ? jumps[to + states] : 0;
      for (size_t from = 0; word > 0 && from < states; ++from) {
        arriving += forward[word - 1][from] * move(from, to);
      }
      const double staying = word == 0 ? to == 0 : forward[word - 1][to];
      linked[word][to] = arriving * emissions[word][to];
      scales[word] += forward[word][to] = linked[word][to] + staying * kNullPrior * alone[word];
    }
    for (double& value : forward[word]) value /= scales[word];
  }
  std::vector<double> backward(states, 1), earlier(states);
  for (size_t word = words; word-- > 0;) {
    for (size_t from = 0; from < states; ++from) {
      earlier[from] = backward[from] * kNullPrior * alone[word];
      for (size_t to = 0; to < states; ++to) {
        earlier[from] += move(from, to) * emissions[word][to] * backward[to];
      }
      earlier[from] /= scales[word];
      linked[word][from] *= backward[from] / scales[word];
    }
    backward.swap(earlier);
  }
  return linked;
}

struct Side {
  std::vector<uint64_t> hashes;
  std::vector<double> counts, shares;
  std::vector<bool> is_linked;

  Side(const Lexicon& lexicon, Words words, bool is_source) : is_linked(words.size()) {
    for (const std::string_view word : words) {
      const uint64_t hash = hashes.emplace_back(hash_text(word));
      counts.push_back(is_source ? lexicon.source_count(hash) : lexicon.target_count(hash));
      shares.push_back(lexicon.share(counts.back()));
    }
  }
  double given(size_t word, double links, double alike, double other_count) const {
    const double novelty = kLeastNovelty + kUnseenLinks / (other_count + kUnseenLinks);
    return links / (other_count + kUnseenLinks) + novelty * (shares[word] + alike);
  }
};

}  // namespace

std::vector<Link> align_pair(const Lexicon& lexicon, Words source, Words target, bool is_prefix) {
  const size_t rows = source.size(), columns = target.size();
  if (rows == 0 || columns == 0 || std::max(rows, columns) > kLongestAligned) return {};
  Side sources(lexicon, source, true), targets(lexicon, target, false);
  Matrix direct(columns, std::vector<double>(rows)), inverse(rows, std::vector<double>(columns));
  for (size_t i = 0; i < rows; ++i) {
    for (size_t j = 0; j < columns; ++j) {
      const double links = lexicon.count(sources.hashes[i], targets.hashes[j]);
      const double alike = likeness(source[i], target[j]);
      direct[j][i] = targets.given(j, links, alike, sources.counts[i]);
      inverse[i][j] = sources.given(i, links, alike, targets.counts[j]);
    }
  }
  direct = posteriors(direct, targets.shares);
  if (!is_prefix) inverse = posteriors(inverse, sources.shares);
  std::vector<std::pair<double, Link>> candidates;
  for (uint16_t i = 0; i < rows; ++i) {
    for (uint16_t j = 0; j < columns; ++j) {
      const double posterior = is_prefix ? direct[j][i] : (direct[j][i] + inverse[i][j]) / 2;
      if (posterior > kGuessed) candidates.push_back({-posterior, {i, j}});
    }
  }
  std::ranges::sort(candidates);
  std::vector<Link> links;
  // Takes the candidates that pass, and that have at least so many words without a link.
  const auto grow = [&](int free_words, auto passes) {
    for (const auto& [cost, link] : candidates) {
      const int free = !sources.is_linked[link.source] + !targets.is_linked[link.target];
      if (free < free_words || !passes(-cost, link.source, link.target)) continue;
      sources.is_linked[link.source] = targets.is_linked[link.target] = true;
      links.push_back(link);
    }
  };
  if (!is_prefix) {
    grow(1, [&](double, int i, int j) { return std::min(direct[j][i], inverse[i][j]) > kAgreed; });
    const size_t agreed = links.size();
    // A content word that is left over most likely translates another.
    grow(2, [&](double, int i, int j) {
      return !lexicon.is_function_word(source[i], sources.counts[i]) &&
             !lexicon.is_function_word(target[j], targets.counts[j]) &&
             is_punctuation(source[i]) == is_punctuation(target[j]);
    });
    // Rare words attract each other, so a new word may have gone to the wrong one. Crossing
    // links are a sign of that.
    const auto merit = [&](uint16_t i, uint16_t j) { return direct[j][i] + inverse[i][j]; };
    for (Link& late : std::span(links).subspan(agreed)) {
      for (Link& early : std::span(links).first(agreed)) {
        const bool cross = (early.source < late.source) != (early.target < late.target);
        if (cross && targets.counts[early.target] == 0 &&
            merit(early.source, late.target) * merit(late.source, early.target) >
                kLeastSwapGain * merit(early.source, early.target) *
                    merit(late.source, late.target)) {
          std::swap(early.target, late.target);
        }
      }
    }
  }
  grow(1, [](double posterior, int, int) { return posterior > kOneSided; });
  std::ranges::sort(links);
  return links;
}

}  // namespace smtflow::memory
