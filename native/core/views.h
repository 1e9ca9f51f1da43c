// The target at lower resolutions, on which a step costs less.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "lane.h"

namespace diffbmp {

struct View {
  int width, height;
  // Its pixels to one of the target's: 1 or less.
  float scale;
};

struct Target {
  int width, height;
  // [height × width × RGBA].
  const float* rgba;
  // [height × width], or null for 1.
  const float* weight;
  // By how much each view after the first is reduced. They need not be whole.
  std::vector<float> reductions;

  int viewCount() const { return 1 + int(reductions.size()); }
  float reduction(int view) const { return view == 0 ? 1 : reductions[view - 1]; }
  View view(int index) const { return reducedBy(reduction(index)); }

  View reducedBy(float factor) const {
    return {int(std::ceil(width / double(factor))), int(std::ceil(height / double(factor))), 1 / factor};
  }

  // The mean of one square of `factor` pixels a side, in which colours count by their coverage. Returns its weight.
  float pixelOf(float factor, int x, int y, float (&to)[4]) const {
    if (factor == 1) {
      const size_t pixel = size_t(y) * width + x;
      for (int c = 0; c < 4; c++) to[c] = rgba[pixel * 4 + c];
      return weight ? weight[pixel] : 1;
    }
    const double left = x * double(factor), right = std::min<double>(left + factor, width);
    const double top = y * double(factor), bottom = std::min<double>(top + factor, height);
    float sums[4] = {}, weights = 0;
    for (int line = int(top); line < bottom; line++) {
      const double tall = std::min(line + 1.0, bottom) - std::max<double>(line, top);
      for (int column = int(left); column < right; column++) {
        const size_t pixel = size_t(line) * width + column;
        const float part = float(tall * (std::min(column + 1.0, right) - std::max<double>(column, left)));
        const float share = part * atLeast(rgba[pixel * 4 + 3], 1e-9f);
        for (int c = 0; c < 3; c++) sums[c] += share * rgba[pixel * 4 + c];
        sums[3] += share;
        weights += weight ? part * weight[pixel] : part;
      }
    }
    const float area = float((right - left) * (bottom - top));
    for (int c = 0; c < 3; c++) to[c] = sums[c] / sums[3];
    to[3] = sums[3] / area;
    return weights / area;
  }
};

}  // namespace diffbmp
