#include "hiero/indexed_corpus.hpp"

namespace smtflow::hiero {
namespace {

// Copies an array a piece at a time, and lets change(item) alter each item.
template <class T, class Change>
void copy_array(const ModelReader& file, std::string_view name, ModelWriter& packed,
                Change change) {
  constexpr size_t kPiece = 1 << 16;
  packed.begin(name);
  const std::span<const T> items = file.array<T>(name);
  for (size_t first = 0; first < items.size(); first += kPiece) {
    const auto part = items.subspan(first, std::min(kPiece, items.size() - first));
    std::vector<T> piece(part.begin(), part.end());
    for (T& item : piece) change(item);
    packed.append<T>(piece);
  }
  file.release_pages();
}

}  // namespace

void pack(const Path& model, float least_count, const Path& output) {
  const IndexedCorpus corpus(model);
  const ModelReader& file = corpus.file;
  ModelWriter packed(output, kModelKind, kPackedVersion);
  corpus.source_words.save(packed, "source_words");
  corpus.target_words.save(packed, "target_words");
  for (const char* name :
       {"limits", "smoothing", "count_of_counts", "source", "pairs", "target_rows"}) {
    packed.add_array(name, file.bytes(name));
  }
  // The lexical factors are rounded to a sixteenth of a natural log.
  copy_array<SourceDetail>(file, "source_details", packed, [](SourceDetail& detail) {
    detail.lexical = std::round(16 * detail.lexical) / 16;
  });
  copy_array<chart::TargetToken>(file, "target", packed, [](chart::TargetToken& token) {
    token.hash_before = 0;
    token.lexical_before &= ~0xFFFFu;
  });
  // A slot cannot be emptied, since a search may have to pass it. It gets a key of zero instead.
  using chart::CountLayout;
  const uint32_t least = CountLayout::slot_of(0, least_count);
  copy_array<uint32_t>(file, "target_slots", packed, [&](uint32_t& slot) {
    const uint32_t count = slot & CountLayout::kCountMask;
    // The others are rounded to the middle of sixteen steps, which is within 6% of each.
    if (slot != 0) slot = count < least ? 1 : (slot & ~15u) + 8;
  });
  packed.commit();
}

}  // namespace smtflow::hiero
