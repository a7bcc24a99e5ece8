#include "phrase/buckets.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <utility>

namespace smtflow::phrase {

BlockStore::BlockStore(const Path& folder, size_t budget_bytes)
    : folder_(folder), budget_bytes_(budget_bytes) {
  std::string name = (folder / ".spill.XXXXXX").string();
  file_ = mkstemp(name.data());
  if (file_ < 0) fail();
  unlink(name.c_str());
}

BlockStore::~BlockStore() {
  close(file_);
}

void BlockStore::fail() const {
  throw InputError(std::string("cannot hold temporary data (") + std::strerror(errno) + ")",
                   "Free some disk space or check the permissions, then run the command again.",
                   folder_);
}

BlockStore::Block BlockStore::seal(Block& open) {
  const size_t bytes = std::exchange(open.bytes, 0);
  if (held_bytes_ + bytes <= budget_bytes_) {
    held_bytes_ += bytes;
    return {std::move(open.memory), bytes, 0};
  }
  const uint64_t offset = file_bytes_.fetch_add(bytes);
  for (size_t done = 0; done < bytes;) {
    const ssize_t count = pwrite(file_, open.memory.get() + done, bytes - done, offset + done);
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) fail();
    done += count;
  }
  return {nullptr, bytes, offset};
}

void BlockStore::take(Block& block, char* destination) {
  if (block.memory) {
    std::memcpy(destination, block.memory.get(), block.bytes);
    block.memory.reset();
    held_bytes_ -= block.bytes;
    return;
  }
  for (size_t done = 0; done < block.bytes;) {
    const ssize_t count =
        pread(file_, destination + done, block.bytes - done, block.file_offset + done);
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) fail();
    done += count;
  }
}

}  // namespace smtflow::phrase
