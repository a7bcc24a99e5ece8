#include "support/files.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

namespace smtflow {
namespace {

constexpr size_t kBlockBytes = 1 << 18;

[[noreturn]] void fail_to_read(const Path& path) {
  throw InputError(std::string("cannot be read: ") + std::strerror(errno),
                   "Check the path and its permissions.", path);
}

std::unique_ptr<std::FILE, CloseFile> open_to_read(const Path& path) {
  std::unique_ptr<std::FILE, CloseFile> file(std::fopen(path.c_str(), "rb"));
  if (!file) fail_to_read(path);
  return file;
}

// Never to be replaced. /dev/stdout counts even where it leads to a regular file.
bool is_stream(const Path& path) {
  std::error_code ignored;
  return std::filesystem::is_other(path, ignored) || path.parent_path() == "/dev" ||
         path.parent_path() == "/dev/fd";
}

}  // namespace

MappedFile::MappedFile(const Path& path) {
  const auto file = open_to_read(path);
  struct stat status;
  if (fstat(fileno(file.get()), &status) != 0) fail_to_read(path);
  size_ = status.st_size;
  if (size_ == 0) return;
  void* address = mmap(nullptr, size_, PROT_READ, MAP_SHARED, fileno(file.get()), 0);
  if (address == MAP_FAILED) fail_to_read(path);
  data_.reset(static_cast<const char*>(address),
              [size = size_](const char* data) { munmap(const_cast<char*>(data), size); });
}

void MappedFile::release_pages() const {
  if (size_ > 0) madvise(const_cast<char*>(data_.get()), size_, MADV_DONTNEED);
}

LineReader::LineReader(const Path& path) : path_(path) {
  const std::shared_ptr<std::FILE> file = open_to_read(path);
  if (open_compressed && path.extension() == ".zst") {
    source_ = open_compressed(path);
    return;
  }
  source_ = [path, file](std::span<char> buffer) {
    const size_t added = std::fread(buffer.data(), 1, buffer.size(), file.get());
    if (std::ferror(file.get())) fail_to_read(path);
    return added;
  };
}

bool LineReader::next(std::string_view& line) {
  size_t end = buffer_.find('\n', position_);
  while (end == std::string::npos) {
    buffer_.erase(0, position_);
    position_ = 0;
    const size_t kept = buffer_.size();
    buffer_.resize(kept + kBlockBytes);
    const size_t added = source_(std::span(buffer_).subspan(kept));
    buffer_.resize(kept + added);
    if (added == 0) {
      if (kept == 0) return false;
      buffer_.push_back('\n');
    }
    end = buffer_.find('\n', kept);
  }
  line = std::string_view(buffer_).substr(position_, end - position_);
  position_ = end + 1;
  ++line_number_;
  return true;
}

void LineReader::fail(const std::string& problem, const std::string& remedy) const {
  throw InputError(problem, remedy, path_, line_number_);
}

OutputFile::OutputFile(const Path& path)
    : path_(path),
      partial_(is_stream(path) ? "" : path.string() + ".partial"),
      file_(std::fopen((partial_.empty() ? path : partial_).c_str(), "wb")) {
  if (!file_) fail();
}

OutputFile::~OutputFile() {
  std::error_code ignored;
  if (!partial_.empty()) std::filesystem::remove(partial_, ignored);
}

void OutputFile::write(std::string_view bytes) {
  if (bytes.empty()) return;
  if (std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) != bytes.size()) fail();
}

void OutputFile::commit() {
  if (std::fclose(file_.release()) != 0) fail();
  if (!partial_.empty() && std::rename(partial_.c_str(), path_.c_str()) != 0) fail();
  partial_.clear();
}

void OutputFile::fail() const {
  throw InputError(std::string("cannot be written: ") + std::strerror(errno),
                   "Check the folder's free space and permissions, then run the command again.",
                   path_);
}

}  // namespace smtflow
