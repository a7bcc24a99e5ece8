#include "parser/trainer.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "parser/brackets.hpp"
#include "support/parallel.hpp"

namespace smtflow::parser {
namespace {

// Rarer features are left out, which also shows the network what unknown words look like.
constexpr uint32_t kMinFeatureCount = 2;
// A feature seen n times is dropped with probability kRareDropout / (kRareDropout + n).
constexpr double kRareDropout = 1;
// Spans with a smaller gradient, which are most, skip the backward pass.
constexpr float kMinSpanGradient = 1e-3f;
constexpr float kEmbeddingRate = 0.1f;
constexpr neural::Adam kAdam{0.9f, 0.99f};
constexpr double kWarmUpShare = 0.02;

// Replaces the scores by the gradient of the loss, which it returns.
float cross_entropy(std::span<float> scores, size_t gold) {
  log_softmax(scores);
  const float loss = -scores[gold];
  for (float& score : scores) score = score > -12 ? std::exp(score) : 0;
  scores[gold] -= 1;
  return loss;
}

}  // namespace

void Treebank::add_tree(const std::vector<std::string>& sentence,
                        const std::vector<std::string>& word_tags,
                        const std::vector<LabelledSpan>& spans) {
  const auto is_proper = [&](const LabelledSpan& span) {
    const auto [start, end] = span.first;
    return start < end && end <= sentence.size() && !span.second.empty();
  };
  if (sentence.empty() || word_tags.size() != sentence.size() ||
      !std::ranges::all_of(spans, is_proper)) {
    throw std::invalid_argument("the tags or spans do not fit the sentence");
  }
  for (const std::string& word : sentence)
    words.sentences.items.push_back(words.vocabulary.add(word));
  for (const std::string& tag : word_tags) tags.items.push_back(symbols.tags.add(tag));
  for (const auto& [span, labels] : spans) {
    std::vector<WordId> chain;
    for (const std::string& label : labels) chain.push_back(symbols.labels.add(label));
    const auto [entry, is_new] = chain_ids.try_emplace(chain, chain_ids.size());
    if (is_new) {
      symbols.chains.items.insert(symbols.chains.items.end(), chain.begin(), chain.end());
      symbols.chains.end_row();
    }
    brackets.items.push_back({span.first, span.second, entry->second});
  }
  words.sentences.end_row();
  tags.end_row();
  brackets.end_row();
}

void Treebank::add_head(std::string_view parent, const std::vector<std::string>& children,
                        size_t head) {
  Headed& phrase = headed.emplace_back(Headed{hash_text(parent), {}, head});
  for (const std::string& child : children) phrase.children.push_back(hash_text(child));
}

Trainer::Trainer(const Treebank& treebank, const WordClasses& classes,
                 const TrainingSettings& settings)
    : treebank_(treebank),
      settings_(settings),
      random_(settings.seed),
      model_(make_model(classes)),
      shards_(kShards, Shard{Pass(model_.network), {}, 0}),
      order_(treebank.tags.size()),
      means_(model_.network.layout.size),
      variances_(model_.network.layout.size),
      embedding_squares_(model_.network.shape.features, 1e-5f) {
  model_.network.initialise(random_);
  std::iota(order_.begin(), order_.end(), 0);
}

Model Trainer::make_model(const WordClasses& classes) {
  Lexicon lexicon;
  for (const auto& [word, word_class] : classes) {
    if (lexicon.class_words.add(word) == lexicon.classes.size())
      lexicon.classes.push_back(word_class);
  }
  const Vocabulary& words = treebank_.words.vocabulary;
  std::vector<uint32_t> word_counts(words.size()), counts;
  for (const WordId word : treebank_.words.sentences.items) ++word_counts[word];
  Vocabulary all_features;
  for (WordId word = 0; word < words.size(); ++word) {
    lexicon.for_each_feature(words[word], [&](std::string_view name) {
      const WordId feature = all_features.add(name);
      counts.resize(all_features.size());
      counts[feature] += word_counts[word];
    });
  }
  lexicon.features.add("<");
  lexicon.features.add(">");
  for (WordId word = 0; word < words.size(); ++word) {
    lexicon.for_each_feature(words[word], [&](std::string_view name) {
      const uint32_t count = counts[all_features.find(name)];
      if (count < kMinFeatureCount) return;
      word_features_.items.push_back(lexicon.features.add(name));
      feature_counts_.resize(lexicon.features.size());
      feature_counts_[word_features_.items.back()] = count;
    });
    word_features_.end_row();
  }
  const Shape shape{settings_.embedding_size,
                    settings_.hidden_size,
                    settings_.layers,
                    settings_.span_size,
                    static_cast<uint32_t>(lexicon.features.size()),
                    static_cast<uint32_t>(treebank_.symbols.tags.size()),
                    static_cast<uint32_t>(treebank_.symbols.chains.size())};
  if (!shape.is_valid()) throw std::invalid_argument("the network's sizes are not valid");
  return {Network(shape), std::move(lexicon), treebank_.symbols, {}};
}

void Trainer::fill_batch(Batch& batch, std::span<const size_t> sentences, float dropout,
                         Random& random) const {
  batch = {};
  for (const size_t sentence : sentences) {
    batch.features.items.push_back(Lexicon::kBegin);
    batch.features.end_row();
    for (const WordId word : treebank_.words.sentences[sentence]) {
      for (const WordId feature : word_features_[word]) {
        const double kept = (1 - dropout / 2) / (1 + kRareDropout / feature_counts_[feature]);
        if (dropout == 0 || random.uniform() < kept) batch.features.items.push_back(feature);
      }
      batch.features.end_row();
    }
    batch.features.items.push_back(Lexicon::kEnd);
    batch.features.end_row();
    batch.end_sentence();
  }
}

double Trainer::bracket_loss(Pass& pass, std::span<const size_t> sentences) const {
  double loss = 0;
  BracketChart chart;
  std::vector<bool> is_gold;
  for (size_t index = 0; index < sentences.size(); ++index) {
    const size_t length = treebank_.tags[sentences[index]].size();
    loss += chart.compute(
        length, [&](size_t start, size_t end) { return pass.bracket_score({index, start, end}); });
    is_gold.assign(length * length, false);
    for (const Treebank::Bracket& bracket : treebank_.brackets[sentences[index]]) {
      is_gold[bracket.start * length + bracket.end - 1] = true;
      loss -= chart.score(bracket.start, bracket.end);
    }
    for (size_t start = 0; start < length; ++start) {
      for (size_t end = start + 1; end <= length; ++end) {
        const float gradient = chart.posterior(start, end) - is_gold[start * length + end - 1];
        if (std::fabs(gradient) > kMinSpanGradient)
          pass.backward_bracket({index, start, end}, gradient);
      }
    }
  }
  return loss;
}

double Trainer::label_loss(Pass& pass, std::span<const size_t> sentences) const {
  double loss = 0;
  std::vector<Span> spans;
  std::vector<uint32_t> chains;
  for (size_t index = 0; index < sentences.size(); ++index) {
    const auto tags = treebank_.tags[sentences[index]];
    for (size_t word = 0; word < tags.size(); ++word) {
      loss += cross_entropy(pass.tag_scores(index, word), tags[word]);
    }
    for (const Treebank::Bracket& bracket : treebank_.brackets[sentences[index]]) {
      spans.push_back({index, bracket.start, bracket.end});
      chains.push_back(bracket.chain);
    }
  }
  if (spans.empty()) return loss;
  pass.score_chains(spans);
  for (size_t index = 0; index < spans.size(); ++index) {
    loss += cross_entropy(pass.chain_scores(index), chains[index]);
  }
  pass.backward_chains(spans);
  return loss;
}

void Trainer::compute_gradient(Shard& shard, std::span<const size_t> sentences, float dropout,
                               uint64_t seed) const {
  Random random(seed);
  fill_batch(shard.batch, sentences, dropout, random);
  shard.pass.forward(shard.batch, dropout, random.next());
  shard.pass.start_backward(transposed_);
  shard.loss = bracket_loss(shard.pass, sentences);
  shard.loss += label_loss(shard.pass, sentences);
  shard.pass.finish_backward();
}

void Trainer::update_weights(std::span<const Shard> shards, float schedule) {
  gradient_ = shards[0].pass.weight_gradient();
  for (const Shard& shard : shards.subspan(1)) {
    add_scaled(gradient_.data(), shard.pass.weight_gradient().data(), 1, gradient_.size());
  }
  adam_update(kAdam, model_.network.weights.data(), means_.data(), variances_.data(),
              gradient_.data(), kAdam.corrected(settings_.learning_rate * schedule, step_ - 1),
              gradient_.size());
}

// AdaGrad (Duchi, Hazan and Singer 2011), with one sum of squares for each embedding.
void Trainer::update_embeddings(const Shard& shard, float schedule) {
  const size_t width = settings_.embedding_size;
  for (size_t row = 0; row < shard.batch.features.size(); ++row) {
    const float* gradient = &shard.pass.input_gradient()[row * width];
    const float square = std::inner_product(gradient, gradient + width, gradient, 0.0f) / width;
    for (const WordId feature : shard.batch.features[row]) {
      const float rate =
          kEmbeddingRate * schedule / std::sqrt(embedding_squares_[feature] += square);
      add_scaled(&model_.network.embeddings[feature * width], gradient, -rate, width);
    }
  }
}

double Trainer::run_epoch(int threads) {
  const size_t batches = (order_.size() + settings_.batch_size - 1) / settings_.batch_size;
  random_.shuffle(std::span(order_));
  double loss = 0;
  for (size_t first = 0; first < order_.size(); first += settings_.batch_size) {
    const size_t size = std::min(settings_.batch_size, order_.size() - first);
    const auto shards = std::span(shards_).first(std::min(kShards, size));
    const uint64_t seed = random_.next();
    model_.network.transpose(transposed_);
    parallel_for(shards.size(), threads, [&](size_t shard, int) {
      const size_t start = size * shard / shards.size(), end = size * (shard + 1) / shards.size();
      compute_gradient(shards[shard], std::span(order_).subspan(first + start, end - start),
                       settings_.dropout, seed + shard);
    });
    // The rate rises briefly, and then falls linearly to zero.
    const double progress = (++step_ - 0.5) / static_cast<double>(batches * settings_.epochs);
    const auto schedule = static_cast<float>(std::min(progress / kWarmUpShare, 1 - progress));
    update_weights(shards, schedule);
    for (const Shard& shard : shards) {
      update_embeddings(shard, schedule);
      loss += shard.loss;
    }
  }
  return loss / static_cast<double>(treebank_.tags.items.size());
}

std::pair<double, std::vector<float>> Trainer::loss_at(std::span<const float> weights) {
  if (weights.size() != model_.network.layout.size) throw std::invalid_argument("wrong size");
  model_.network.weights.assign(weights.begin(), weights.end());
  model_.network.transpose(transposed_);
  compute_gradient(shards_[0], order_, 0, 0);
  const Floats& gradient = shards_[0].pass.weight_gradient();
  return {shards_[0].loss, {gradient.begin(), gradient.end()}};
}

void Trainer::save(const Path& path) {
  std::vector<size_t> order(treebank_.headed.size());
  std::iota(order.begin(), order.end(), 0);
  for (const float rate : {0.3f, 0.1f, 0.03f}) {
    random_.shuffle(std::span(order));
    for (const size_t index : order) {
      const Treebank::Headed& phrase = treebank_.headed[index];
      model_.heads.learn(phrase.parent, phrase.children, phrase.head, rate);
    }
  }
  model_.save(path);
}

}  // namespace smtflow::parser
