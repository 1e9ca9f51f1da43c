#pragma once

#include <vector>

#include "large_buffer.h"
#include "texture.h"

namespace diffbmp {

// A level as it arrives: [height × width × RGBA].
struct SourceLevel {
  const uint8_t* texels;
  int width, height;
};

struct SourceTexture {
  std::vector<SourceLevel> levels;
  bool colored;
};

// All textures, packed into one block of host memory. `levels` points into `words`.
struct TextureSet {
  std::vector<Texture> textures;
  std::vector<Level> levels;
  LargeBuffer<uint32_t> words;
  size_t wordCount = 0;

  TextureSet() = default;
  // It only makes room. Each texture must then be packed, which several threads may do at once.
  explicit TextureSet(const std::vector<SourceTexture>& sources);
  TextureSet(TextureSet&&) = default;
  TextureSet& operator=(TextureSet&&) = default;

  void pack(int index, const SourceTexture& source);
};

}  // namespace diffbmp
