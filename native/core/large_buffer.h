#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <new>
#include <type_traits>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace diffbmp {

// Scratch memory that only grows, and is never initialised. Where the system has huge pages it asks for them: in a
// virtual machine, touching a few megabytes of ordinary pages for the first time can take as long as ten steps.
// A buffer that may be touched only here and there does without.
template <class T, bool Dense = true>
class LargeBuffer {
  static_assert(std::is_trivial_v<T> && alignof(T) <= 64);

 public:
  // Room for so many items. What the buffer held is lost if it has to grow.
  T* reserve(size_t count) {
    if (!items_ || count * sizeof(T) > bytes_) allocate(count * sizeof(T) + bytes_ / 2);
    return items_.get();
  }

  T* data() const { return items_.get(); }

  // As cuda/device.h's DeviceArray has them.
  T* upload(const T* from, size_t count) { return std::copy_n(from, count, reserve(count)) - count; }
  void download(T* to, size_t count) const { std::copy_n(data(), count, to); }

 private:
  static constexpr size_t kHugePage = size_t(2) << 20;

  struct Release {
    std::align_val_t alignment;
    void operator()(T* items) const { ::operator delete(items, alignment); }
  };

  void allocate(size_t bytes) {
    const size_t unit = Dense && bytes >= kHugePage / 8 ? kHugePage : 64;
    const size_t rounded = (bytes / unit + 1) * unit;
    items_.reset();
    items_ = {static_cast<T*>(::operator new(rounded, std::align_val_t(unit))), Release{std::align_val_t(unit)}};
    bytes_ = rounded;
#ifdef MADV_HUGEPAGE
    if (unit == kHugePage) madvise(items_.get(), rounded, MADV_HUGEPAGE);
#endif
  }

  std::unique_ptr<T, Release> items_;
  size_t bytes_ = 0;
};

}  // namespace diffbmp
