#include "texture_set.h"

#include <algorithm>
#include <cstring>

namespace diffbmp {
namespace {

// Beyond the edge, the mask is 0 and the colour is the nearest texel's.
void packColors(const SourceLevel& source, int stride, uint32_t* words) {
  for (int y = -kBorder; y < source.height + kBorder; y++) {
    const int line = std::clamp(y, 0, source.height - 1);
    // A texel is one little-endian word, with its mask in the top byte.
    uint32_t* own = words + size_t(y + kBorder) * stride + kBorder;
    std::memcpy(own, source.texels + size_t(line) * source.width * 4, size_t(source.width) * 4);
    for (int x = 0; line != y && x < source.width; x++) own[x] &= 0xffffff;
    std::fill_n(own - kBorder, kBorder, own[0] & 0xffffff);
    std::fill_n(own + source.width, kBorder, own[source.width - 1] & 0xffffff);
  }
}

// Each texel is a corner of four cells.
void packCells(const SourceLevel& source, int stride, uint32_t* words) {
  std::fill_n(words, size_t(stride) * (source.height + 2 * kBorder), 0);
  for (int y = 0; y < source.height; y++) {
    const uint8_t* texels = source.texels + size_t(y) * source.width * 4;
    uint32_t* below = words + size_t(y + kBorder) * stride + kBorder;
    uint32_t* above = below - stride;
    for (int x = -1; x < source.width; x++) {
      const uint32_t left = x >= 0 ? texels[4 * x + 3] : 0;
      const uint32_t right = x + 1 < source.width ? texels[4 * x + 7] : 0;
      below[x] = left | right << 8;
      above[x] |= below[x] << 16;
    }
  }
}

}  // namespace

TextureSet::TextureSet(const std::vector<SourceTexture>& sources) {
  for (const SourceTexture& source : sources) {
    textures.push_back({int(levels.size()), int(source.levels.size()), source.colored});
    for (const SourceLevel& level : source.levels) {
      levels.push_back({nullptr, level.width, level.height});
      wordCount += levels.back().wordCount();
    }
  }
  const uint32_t* next = words.reserve(wordCount);
  for (Level& level : levels) level.words = next, next += level.wordCount();
}

void TextureSet::pack(int index, const SourceTexture& source) {
  const Level* level = &levels[textures[index].firstLevel];
  for (const SourceLevel& from : source.levels) {
    (source.colored ? packColors : packCells)(from, level->stride(), const_cast<uint32_t*>(level->words));
    level++;
  }
}

}  // namespace diffbmp
