#include "support/model_file.hpp"

#include <bit>
#include <utility>

#include "support/hash.hpp"
#include "support/planes.hpp"
#include "support/platform.hpp"
#include "support/quantised.hpp"

namespace smtflow {
namespace {

static_assert(std::endian::native == std::endian::little, "model files are little-endian");

constexpr std::string_view kMagic = "SMTFLOW\n";
constexpr size_t kAlignment = 64;
constexpr std::string_view kBlockChecksums = "block_checksums";
// Checking a smaller file whole takes no time to speak of.
constexpr size_t kLargeFileBytes = 4 << 20;

struct Header {
  char magic[8];
  char kind[20];
  uint32_t version;
};

struct Footer {
  uint64_t sections;
  uint64_t checksum;
};

template <size_t Size>
void set_name(char (&field)[Size], std::string_view name) {
  if (name.size() > Size) throw std::length_error("name too long: " + std::string(name));
  name.copy(field, Size);
}

template <size_t Size>
std::string_view get_name(const char (&field)[Size]) {
  return {field, strnlen(field, Size)};
}

template <class T>
std::string_view bytes_of(const T& value) {
  return {reinterpret_cast<const char*>(&value), sizeof(T)};
}

uint64_t checksum_of(std::string_view bytes) {
  Checksum checksum;
  checksum.add(bytes);
  return checksum.value();
}

}  // namespace

void Checksum::add_blocks(std::string_view blocks) {
  uint64_t lanes[kLanes];  // Local, so that the compiler knows they do not alias the input.
  std::memcpy(lanes, lanes_, kBlockBytes);
  for (size_t start = 0; start < blocks.size(); start += kBlockBytes) {
    for (size_t lane = 0; lane < kLanes; ++lane) {
      uint64_t word;
      std::memcpy(&word, blocks.data() + start + 8 * lane, 8);
      lanes[lane] = std::rotl((lanes[lane] + word + 1) * 0x9E3779B97F4A7C15ULL, 29);
    }
  }
  std::memcpy(lanes_, lanes, kBlockBytes);
}

void Checksum::add(std::string_view bytes) {
  if (!pending_.empty()) {
    const std::string_view completion = bytes.substr(0, kBlockBytes - pending_.size());
    pending_ += completion;
    bytes.remove_prefix(completion.size());
    if (pending_.size() < kBlockBytes) return;
    add_blocks(pending_);
  }
  const size_t whole = bytes.size() - bytes.size() % kBlockBytes;
  add_blocks(bytes.substr(0, whole));
  pending_ = bytes.substr(whole);
}

uint64_t Checksum::value() const {
  uint64_t hash = hash_text(pending_);
  for (const uint64_t lane : lanes_) hash = hash_combine(hash, lane);
  return hash;
}

ModelWriter::ModelWriter(const Path& path, std::string_view kind, uint32_t version) : file_(path) {
  Header header{};
  set_name(header.magic, kMagic);
  set_name(header.kind, kind);
  header.version = version;
  write(bytes_of(header));
}

void ModelWriter::write(std::string_view bytes) {
  file_.write(bytes);
  while (!bytes.empty()) {
    const auto part = bytes.substr(0, kChecksumBlockBytes - offset_ % kChecksumBlockBytes);
    checksum_.add(part);
    block_checksum_.add(part);
    bytes.remove_prefix(part.size());
    if ((offset_ += part.size()) % kChecksumBlockBytes != 0) continue;
    block_checksums_.push_back(std::exchange(block_checksum_, {}).value());
  }
}

void ModelWriter::begin(std::string_view name) {
  write(std::string(-offset_ % (offset_ < kLargeFileBytes ? kAlignment : kChecksumBlockBytes), 0));
  ModelSection section{};
  set_name(section.name, name);
  section.offset = offset_;
  sections_.push_back(section);
}

std::string ModelWriter::directory() const {
  std::string bytes;
  for (const ModelSection& section : sections_) bytes += bytes_of(section);
  return bytes.append(bytes_of(uint64_t{sections_.size()}));
}

void ModelWriter::add_block_checksums() {
  begin(kBlockChecksums);
  const size_t blocks = block_checksums_.size();
  sections_.back().bytes = (blocks + 1) * sizeof(uint64_t);
  for (size_t block = 0; block < blocks; ++block) write(bytes_of(block_checksums_[block]));
  write(bytes_of(checksum_of(directory())));
}

void ModelWriter::commit() {
  if (offset_ >= kLargeFileBytes) add_block_checksums();
  write(std::string(-offset_ % kAlignment, '\0'));
  write(directory());
  file_.write(bytes_of(checksum_.value()));
  file_.commit();
}

ModelReader::ModelReader(const Path& path, std::string_view kind, uint32_t newest_version)
    : path_(path), file_(path) {
  const std::string_view all = file_.bytes();
  const std::string expected = "Give the path of a model of the kind '" + std::string(kind) + "'.";
  if (!all.starts_with(kMagic)) throw ModelError("is not an smtflow model", expected, path);
  require(all.size() >= sizeof(Header) + sizeof(Footer));
  const auto& header = *reinterpret_cast<const Header*>(all.data());
  if (get_name(header.kind) != kind) {
    throw ModelError("is a model of the kind '" + std::string(get_name(header.kind)) + "'",
                     expected, path);
  }
  version_ = header.version & ~kPackedFlag;
  if (version_ > newest_version) {
    throw ModelError("has format version " + std::to_string(version_) +
                         ", and this smtflow reads up to " + std::to_string(newest_version),
                     "Upgrade smtflow.", path);
  }

  require(all.size() % kAlignment == sizeof(Footer));
  const size_t footer_offset = all.size() - sizeof(Footer);
  const auto& footer = *reinterpret_cast<const Footer*>(all.data() + footer_offset);
  require(footer.sections <= footer_offset / sizeof(ModelSection));
  const size_t directory = footer_offset - footer.sections * sizeof(ModelSection);
  sections_ = {reinterpret_cast<const ModelSection*>(all.data() + directory), footer.sections};
  for (const ModelSection& section : sections_) {
    require(section.offset % kAlignment == 0 && section.offset <= directory &&
            section.bytes <= directory - section.offset);
  }
  const std::string_view summed = all.substr(0, all.size() - sizeof(footer.checksum));
  if (has(kBlockChecksums)) {
    read_block_checksums(summed.substr(directory));
  } else {
    require(checksum_of(summed) == footer.checksum);
  }
  if (header.version & kPackedFlag) expand_arrays();
}

void ModelReader::expand_arrays() {
  expanded_ = std::make_shared<decltype(expanded_)::element_type>();
  for (const std::string& stored : names()) {
    std::string_view name = stored;
    if (!name.ends_with(".zst") && !name.ends_with(".planes") && !name.ends_with(".q8")) continue;
    std::string_view data = bytes(stored);
    std::optional<std::string> undone;
    for (const auto& [ending, undo] :
         {std::pair(".zst", decompress), std::pair(".planes", &from_planes),
          std::pair(".q8", &expand)}) {
      if (!name.ends_with(ending)) continue;
      name.remove_suffix(std::strlen(ending));
      require((undone = undo(data)).has_value());
      data = *undone;
    }
    const size_t lines = data.size() / kAlignment + 1;
    Expanded array{std::unique_ptr<Expanded::Line[]>(new Expanded::Line[lines]), data.size()};
    ask_for_huge_pages(array.lines.get(), data.size());
    std::memcpy(array.lines.get(), data.data(), data.size());
    expanded_->emplace(name, std::move(array));
  }
}

std::vector<std::string> ModelReader::names() const {
  std::vector<std::string> found;
  for (const ModelSection& section : sections_) {
    if (get_name(section.name) != kBlockChecksums) found.emplace_back(get_name(section.name));
  }
  return found;
}

void ModelReader::read_block_checksums(std::string_view directory) {
  block_checksums_ = unverified_array<uint64_t>(kBlockChecksums);
  in_blocks_ = file_.bytes().substr(0, find(kBlockChecksums)->offset);
  require(block_checksums_.size() > 1 && block_checksums_.back() == checksum_of(directory) &&
          in_blocks_.size() == (block_checksums_.size() - 1) * kChecksumBlockBytes);
  verify(in_blocks_.substr(0, sizeof(Header)));
}

void ModelReader::verify(std::string_view part) const {
  if (in_blocks_.empty() || part.empty()) return;
  const std::string_view all = file_.bytes();
  const std::less<const char*> precedes;
  // An expanded array lies elsewhere, and was checked when it was read.
  if (precedes(part.data(), all.data()) || precedes(&all.back(), part.data())) return;
  const size_t begin = part.data() - in_blocks_.data(), end = begin + part.size();
  require(end <= in_blocks_.size());
  for (size_t block = begin / kChecksumBlockBytes; block * kChecksumBlockBytes < end; ++block) {
    const auto bytes = in_blocks_.substr(block * kChecksumBlockBytes, kChecksumBlockBytes);
    require(checksum_of(bytes) == block_checksums_[block]);
  }
}

const ModelSection* ModelReader::find(std::string_view name) const {
  for (const ModelSection& section : sections_) {
    if (get_name(section.name) == name) return &section;
  }
  return nullptr;
}

std::string_view ModelReader::bytes(std::string_view name) const {
  const std::string_view section = unverified_bytes(name);
  verify(section);
  return section;
}

std::string_view ModelReader::unverified_bytes(std::string_view name) const {
  if (expanded_ && expanded_->contains(name)) {
    const Expanded& array = expanded_->find(name)->second;
    return {reinterpret_cast<const char*>(array.lines.get()), array.bytes};
  }
  const ModelSection* section = find(name);
  require(section != nullptr);
  return file_.bytes().substr(section->offset, section->bytes);
}

void ModelReader::require(bool invariant) const {
  if (!invariant) {
    throw ModelError("is truncated or damaged", "Copy the model again, or train it again.", path_);
  }
}

}  // namespace smtflow
