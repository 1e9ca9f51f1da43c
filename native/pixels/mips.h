// A primitive's mip levels. daemon/render/texture.ts has the plain form, which judges this one, and the reasons.
#pragma once

#include <vector>

#include "../core/texture_set.h"

namespace diffbmp::pixels {

// To be filled: [height × width × RGBA], starting as zeros.
struct BlankLevel {
  uint8_t* texels;
  int width, height;
};

// `levels` are finest first. `blur` is the deviation of the mask's, as a share of a level's longer side.
void buildMips(const SourceLevel& picture, bool colored, double blur, const std::vector<BlankLevel>& levels);

}  // namespace diffbmp::pixels
