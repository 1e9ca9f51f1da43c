// A second layout of a level, which spares the kernels their slow gathers. At up to kMaxTexelsPerPixel, a block of
// 4 × 4 pixels touches at most 8 × 8 texels. Each channel is stored as upright strips 16 texels wide, which overlap by
// half. Any such window then lies within 128 consecutive bytes, and a look-up within registers hands each pixel its
// cell.
#pragma once

#include <vector>

#include "../core/large_buffer.h"
#include "../core/texture_set.h"
#include "thread_pool.h"

namespace diffbmp {

constexpr int kWindowSide = 8, kStripWidth = 2 * kWindowSide;

// What a window of the mask holds. Only one of a texture with no colours counts as solid.
enum WindowKind : uint8_t { kEmptyWindow, kMixedWindow, kSolidWindow };

struct Windows {
  // [channels × strips × lines × kStripWidth], or null if the level has none. The mask comes first, and then RGB if it
  // is coloured. The level's first texel is at column and line kWindowSide.
  const uint8_t* bytes;
  // In the shape of a channel: the kind of the window that starts at each byte. Null if nearly all are mixed, or
  // if the kernels have no use for it.
  const uint8_t* kinds;
  int strips, lines;

  DIFFBMP_INLINE size_t channelBytes() const { return size_t(strips) * lines * kStripWidth; }
};

struct WindowSet {
  // Matches TextureSet::levels, and points into `bytes`.
  std::vector<Windows> levels;
  LargeBuffer<uint8_t> bytes;

  void build(const TextureSet& textures, bool withKinds, ThreadPool& pool);
};

}  // namespace diffbmp
