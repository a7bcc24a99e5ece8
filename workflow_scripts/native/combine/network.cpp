#include "combine/network.hpp"

#include <algorithm>
#include <numeric>

#include "evaluate/ter.hpp"
#include "support/tokens.hpp"

namespace smtflow::combine {
namespace {

constexpr size_t kLeastBeam = 16;
constexpr size_t kStem = 4;  // Bytes.
constexpr int32_t kBorder = -2;

// Calls visit(order, key) for the n-grams that end in the last word. A text starts with kBorder.
template <class Visit>
void for_each_last_ngram(std::span<const int32_t> text, Visit visit) {
  uint64_t hash = 0;
  for (size_t order = 0; order < ConfusionNetworks::kOrders; ++order) {
    hash = hash_combine(hash, order < text.size() ? text[text.size() - 1 - order] : kBorder);
    visit(order, hash >> 1);
  }
}

}  // namespace

struct ConfusionNetworks::Path {
  Words words;
  uint64_t hash = 0;
  std::vector<float> features;
  float score = 0;
};

ConfusionNetworks::ConfusionNetworks(std::span<const Vote> votes, size_t systems, size_t aligned)
    : systems_(systems), networks_(systems) {
  std::vector<Words> texts;
  std::vector<std::vector<size_t>> of_system(systems);
  for (const Vote& vote : votes) {
    of_system.at(vote.system).push_back(texts.size());
    Words& text = texts.emplace_back();
    for_each_token(vote.text, [&](std::string_view word) { text.push_back(words_.add(word)); });
    count(text, vote.posterior / systems);
  }
  bounds_.assign(words_.size(), {INT32_MAX, 0});
  for (const Words& text : texts) {
    std::vector<int> counts(words_.size());
    for (const int32_t word : text) ++counts[word];
    for (size_t word = 0; word < counts.size(); ++word) {
      auto& [least, most] = bounds_[word];
      least = std::min(least, counts[word]);
      most = std::max(most, counts[word]);
    }
  }
  for (size_t skeleton = 0; skeleton < systems; ++skeleton) {
    const Words& first = skeletons_.emplace_back(texts[of_system[skeleton].at(0)]);
    std::vector<float> total(systems);
    for (size_t rank = 0; rank < aligned; ++rank) {
      for (size_t turn = 0; turn < systems; ++turn) {
        const size_t system = (skeleton + turn) % systems;
        if (rank >= of_system[system].size()) continue;
        const size_t vote = of_system[system][rank];
        add(networks_[skeleton], ter::shifted(texts[vote], first), system, votes[vote].posterior,
            total);
      }
    }
    for (Column& column : networks_[skeleton]) {
      for (Arc& arc : column) {
        for (size_t system = 0; system < systems; ++system)
          arc.votes[system] /= std::max(total[system], 1e-9f);
      }
    }
  }
}

// An n-gram's posterior is that of the texts that have it.
void ConfusionNetworks::count(const Words& words, float posterior) {
  Words text = words;
  text.push_back(kBorder);
  std::vector<uint64_t> keys;
  for (size_t end = 1; end <= text.size(); ++end) {
    for_each_last_ngram(std::span(text).first(end),
                        [&](size_t, uint64_t key) { keys.push_back(key); });
  }
  std::ranges::sort(keys);
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
  for (const uint64_t key : keys) ngrams_[key] += posterior;
}

// Pairing a word with another is cheaper than a gap on each side, the more so if they start alike.
float ConfusionNetworks::mismatch(const Column& column, int32_t word) const {
  float cost = word == kNothing ? 1 : 1.2f;
  for (const Arc& arc : column) {
    if (arc.word == word) return word == kNothing ? 0.1f : 0;
    if (word != kNothing && arc.word != kNothing &&
        words_[arc.word].substr(0, kStem) == words_[word].substr(0, kStem)) {
      cost = 0.4f;
    }
  }
  return cost;
}

// Aligns the text to the columns by edit distance. `total` has the votes of those before it.
void ConfusionNetworks::add(Network& network, const Words& text, size_t system, float posterior,
                            std::vector<float>& total) const {
  enum Edit : char { kPair, kSkip, kInsert };
  const size_t width = text.size() + 1;
  std::vector<std::pair<float, Edit>> best((network.size() + 1) * width, {0, kInsert});
  for (size_t word = 0; word < width; ++word) best[word].first = word;
  for (size_t column = 0; column < network.size(); ++column) {
    const auto before = best.begin() + column * width, row = before + width;
    const float skip = mismatch(network[column], kNothing);
    row[0] = {before[0].first + skip, kSkip};
    for (size_t word = 1; word < width; ++word) {
      row[word] = std::min(
          {std::pair(before[word - 1].first + mismatch(network[column], text[word - 1]), kPair),
           std::pair(before[word].first + skip, kSkip),
           std::pair(row[word - 1].first + 1, kInsert)});
    }
  }
  const bool is_first = std::ranges::all_of(total, [](float votes) { return votes == 0; });
  for (size_t column = network.size(), word = text.size(); column > 0 || word > 0;) {
    const Edit edit = best[column * width + word].second;
    if (edit == kInsert) {
      network.insert(network.begin() + column, is_first ? Column() : Column{{kNothing, total}});
    } else {
      --column;
    }
    const int32_t chosen = edit == kSkip ? kNothing : text[--word];
    Column& arcs = network[column];
    auto arc = std::ranges::find(arcs, chosen, &Arc::word);
    if (arc == arcs.end()) arc = arcs.insert(arc, {chosen, std::vector<float>(systems_)});
    arc->votes[system] += posterior;
  }
  total[system] += posterior;
}

// Adds the features of the text's last word.
void ConfusionNetworks::rate(std::span<const int32_t> text, std::span<float> features) const {
  float* const values = &features[2 * systems_];
  for_each_last_ngram(text, [&](size_t order, uint64_t key) {
    const float* posterior = ngrams_.find(key);
    values[posterior ? order : kOrders + order - 1] += posterior ? *posterior : 1;
  });
  ++features.back();
}

// Most extensions of a path are pruned, so only those that stay get words of their own.
void ConfusionNetworks::search(size_t skeleton, std::span<const float> weights, size_t beam,
                               std::vector<Path>& complete) const {
  struct Extension {
    float score;
    uint32_t row;  // Of `features`.
    uint32_t path;
    int32_t word;
    uint64_t hash;
  };
  const size_t width = weights.size();
  const auto score = [&](std::span<const float> features) {
    return std::inner_product(weights.begin(), weights.end(), features.begin(), 0.0f);
  };
  std::vector<Path> paths(beam), longer(beam);
  size_t alive = 1;
  paths[0].features.resize(width);
  paths[0].features[systems_ + skeleton] = 1;
  std::vector<Extension> extensions;
  std::vector<float> features;
  for (const Column& column : networks_[skeleton]) {
    extensions.clear();
    features.resize(alive * column.size() * width);
    for (uint32_t at = 0; at < alive; ++at) {
      Path& path = paths[at];
      for (const Arc& arc : column) {
        const bool is_word = arc.word != kNothing;
        if (is_word && std::ranges::count(path.words, arc.word) >= bounds_[arc.word].second)
          continue;
        const uint32_t row = extensions.size();
        const std::span own(&features[row * width], width);
        std::ranges::copy(path.features, own.begin());
        for (size_t system = 0; system < systems_; ++system) own[system] += arc.votes[system];
        if (is_word) {
          path.words.push_back(arc.word);
          rate(path.words, own);
          path.words.pop_back();
        }
        const uint64_t hash = is_word ? hash_combine(path.hash, arc.word) : path.hash;
        extensions.push_back({score(own), row, at, arc.word, hash});
      }
    }
    std::ranges::stable_sort(extensions, std::greater(), &Extension::score);
    FlatMap<bool> seen(beam);
    alive = 0;
    for (const Extension& each : extensions) {
      if (alive == beam) break;
      if (!seen.insert(each.hash >> 1).second) continue;
      Path& next = longer[alive++];
      next.words = paths[each.path].words;
      if (each.word != kNothing) next.words.push_back(each.word);
      next.hash = each.hash;
      next.features.assign(&features[each.row * width], &features[each.row * width] + width);
    }
    paths.swap(longer);
  }
  for (Path& path : std::span(paths).first(alive)) {
    if (!is_admitted(path.words)) continue;
    path.words.push_back(kBorder);
    path.hash = hash_combine(path.hash, kBorder);
    rate(path.words, path.features);
    path.words.pop_back();
    path.score = score(path.features);
    complete.push_back(std::move(path));
  }
}

bool ConfusionNetworks::is_admitted(const Words& text) const {
  for (int32_t word = 0; word < std::ssize(bounds_); ++word) {
    if (bounds_[word].first > 0 && std::ranges::count(text, word) < bounds_[word].first)
      return false;
  }
  return true;
}

NBest ConfusionNetworks::best(std::span<const float> weights, size_t size) const {
  if (weights.size() != feature_count(systems_))
    throw std::invalid_argument("wrong number of weights");
  std::vector<Path> paths;
  for (size_t skeleton = 0; skeleton < systems_; ++skeleton) {
    search(skeleton, weights, std::max(kLeastBeam, size / 2), paths);
  }
  if (paths.empty()) paths.push_back({skeletons_[0], 0, std::vector<float>(weights.size())});
  std::ranges::stable_sort(paths, std::greater(), &Path::score);
  NBest list;
  list.feature_count = weights.size();
  FlatMap<bool> seen;
  for (const Path& path : paths) {
    if (list.texts.size() == size || !seen.insert(path.hash >> 1).second) continue;
    std::string& text = list.texts.emplace_back();
    for (const int32_t word : path.words) text.append(text.empty() ? "" : " ").append(words_[word]);
    list.features.insert(list.features.end(), path.features.begin(), path.features.end());
    list.scores.push_back(path.score);
  }
  return list;
}

}  // namespace smtflow::combine
