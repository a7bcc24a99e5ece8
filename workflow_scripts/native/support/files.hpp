// Files whose failures become InputErrors. Native code reads only plain UTF-8; the Python text
// layer converts everything else first.
#pragma once

#include <cstdio>
#include <functional>
#include <memory>
#include <span>
#include <string_view>

#include "support/error.hpp"

namespace smtflow {

class MappedFile {
 public:
  explicit MappedFile(const Path& path);

  std::string_view bytes() const { return {data_.get(), size_}; }
  // They are read again when next used.
  void release_pages() const;

 private:
  std::shared_ptr<const char> data_;  // Copies share the mapping.
  size_t size_ = 0;
};

struct CloseFile {
  void operator()(std::FILE* file) const { std::fclose(file); }
};

// Streams the lines of a file. Only LF ends a line.
class LineReader {
 public:
  // Fills the start of a buffer with the next bytes and returns their number, or 0 at the end.
  using Source = std::function<size_t(std::span<char>)>;

  // Opens the files whose names end in .zst. The bindings set it, since Python has the library.
  static inline Source (*open_compressed)(const Path&) = nullptr;

  explicit LineReader(const Path& path);

  // The view lasts until the next call.
  bool next(std::string_view& line);
  size_t line_number() const { return line_number_; }
  const Path& path() const { return path_; }
  // Throws an InputError that names the line last read.
  [[noreturn]] void fail(const std::string& problem, const std::string& remedy) const;

 private:
  Path path_;
  Source source_;
  std::string buffer_;
  size_t position_ = 0;
  size_t line_number_ = 0;
};

// Writes under a temporary name. The file appears, whole, on commit(), or not at all.
class OutputFile {
 public:
  explicit OutputFile(const Path& path);
  ~OutputFile();

  void write(std::string_view bytes);
  template <class T>
  void write(std::span<const T> values) {
    write(std::string_view(reinterpret_cast<const char*>(values.data()), values.size_bytes()));
  }
  void commit();

 private:
  [[noreturn]] void fail() const;

  Path path_;
  Path partial_;
  std::unique_ptr<std::FILE, CloseFile> file_;
};

}  // namespace smtflow
