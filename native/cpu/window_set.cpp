#include "window_set.h"

#include <algorithm>
#include <cstring>

namespace diffbmp {
namespace {

// Each channel and the kinds take two bytes to a texel, and pay only while in cache. The smallest levels get them
// first.
constexpr size_t kMostBytes = size_t(16) << 20;

// With fewer empty and solid windows than this share, looking for them costs more than it saves.
constexpr float kLeastPlain = 0.15f;

// The first and the last window each way are empty.
Windows shapeOf(const Level& level) {
  return {nullptr, nullptr, (level.width + kWindowSide) / kWindowSide + 1, level.height + 2 * kWindowSide};
}

// One channel, which is byte `shift` / 8 of the level's words. Beyond the border it is 0.
void fill(const Level& level, int shift, const Windows& shape, uint8_t* bytes) {
  constexpr int kMargin = kWindowSide - kBorder;
  std::memset(bytes, 0, shape.channelBytes());
  std::vector<uint8_t> line(size_t(shape.strips + 1) * kWindowSide);
  for (int y = 0; y < level.height + 2 * kBorder; y++) {
    const uint32_t* __restrict words = level.words + size_t(y) * level.stride();
    uint8_t* __restrict texels = line.data() + kMargin;
    for (int x = 0, end = level.stride(); x < end; x++) texels[x] = uint8_t(words[x] >> shift);
    for (size_t strip = 0; strip < size_t(shape.strips); strip++)
      std::memcpy(bytes + (strip * shape.lines + y + kMargin) * kStripWidth, &line[strip * kWindowSide], kStripWidth);
  }
}

// Returns the share of the windows with their middles on the level that are not mixed.
float fillKinds(const Level& level, const Windows& windows, bool colored, uint8_t* kinds) {
  std::memset(kinds, kEmptyWindow, windows.channelBytes());
  const auto isOn = [](int first, int side) { return first >= kWindowSide / 2 && first < side + kWindowSide / 2; };
  size_t plain = 0;
  for (int strip = 0; strip < windows.strips; strip++) {
    for (int y = 0; y <= windows.lines - kWindowSide; y++) {
      const size_t at = (size_t(strip) * windows.lines + y) * kStripWidth;
      uint8_t any[kStripWidth] = {}, all[kStripWidth];
      std::memset(all, colored ? 0 : 255, sizeof all);
      for (int line = 0; line < kWindowSide; line++) {
        const uint8_t* texels = windows.bytes + at + line * kStripWidth;
        for (int x = 0; x < kStripWidth; x++) any[x] |= texels[x], all[x] &= texels[x];
      }
      // Little-endian words, which slide along the strip a texel at a time.
      uint64_t inked[2], solid[2];
      std::memcpy(inked, any, sizeof inked), std::memcpy(solid, all, sizeof solid);
      const auto slide = [](uint64_t(&words)[2]) { words[0] = words[0] >> 8 | words[1] << 56, words[1] >>= 8; };
      for (int x = 0; x < kWindowSide; x++, slide(inked), slide(solid)) {
        kinds[at + x] = inked[0] == 0 ? kEmptyWindow : solid[0] == ~uint64_t(0) ? kSolidWindow : kMixedWindow;
        plain += kinds[at + x] != kMixedWindow && isOn(strip * kWindowSide + x, level.width) && isOn(y, level.height);
      }
    }
  }
  return float(plain) / float(level.width) / float(level.height);
}

}  // namespace

void WindowSet::build(const TextureSet& textures, bool withKinds, ThreadPool& pool) {
  struct Entry {
    size_t bytes;
    int level;
    bool colored;
  };
  std::vector<Entry> bySize;
  for (const Texture& texture : textures.textures) {
    for (int k = texture.firstLevel; k < texture.firstLevel + texture.levelCount; k++) {
      bySize.push_back({shapeOf(textures.levels[k]).channelBytes() * (texture.colored ? 5 : 2), k, texture.colored});
    }
  }
  std::stable_sort(bySize.begin(), bySize.end(), [](const Entry& a, const Entry& b) { return a.bytes < b.bytes; });
  size_t total = 0, taken = 0;
  while (taken < bySize.size() && total + bySize[taken].bytes <= kMostBytes) total += bySize[taken++].bytes;

  // The kinds come last, so a load that runs a little past a channel's end stays within the level's bytes.
  levels.assign(textures.levels.size(), Windows{});
  uint8_t* next = bytes.reserve(total);
  for (size_t k = 0; k < taken; next += bySize[k++].bytes) {
    Windows& windows = levels[bySize[k].level] = shapeOf(textures.levels[bySize[k].level]);
    windows.bytes = next;
    windows.kinds = next + bySize[k].bytes - windows.channelBytes();
  }
  pool.run(int(taken), [&](int k, int) {
    const Entry& entry = bySize[taken - 1 - k];
    Windows& windows = levels[entry.level];
    for (int channel = 0; channel < (entry.colored ? 4 : 1); channel++) {
      const int shift = !entry.colored ? 0 : channel == 0 ? 24 : 8 * (channel - 1);
      fill(textures.levels[entry.level], shift, windows,
           const_cast<uint8_t*>(windows.bytes) + channel * windows.channelBytes());
    }
    uint8_t* kinds = const_cast<uint8_t*>(windows.kinds);
    if (!withKinds || fillKinds(textures.levels[entry.level], windows, entry.colored, kinds) < kLeastPlain)
      windows.kinds = nullptr;
  });
}

}  // namespace diffbmp
