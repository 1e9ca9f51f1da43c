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

  // Line `y` of the view that is reduced by `factor`, as [width × RGBA] and [width]. Each pixel is the mean of a
  // square, in which colours count by their coverage.
  void writeLine(float factor, int y, float* to, float* toWeight) const {
    if (factor == 1) {
      std::copy_n(rgba + size_t(y) * width * 4, size_t(width) * 4, to);
      for (int x = 0; x < width; x++) toWeight[x] = weight ? weight[size_t(y) * width + x] : 1;
      return;
    }
    // First down each column, and then along the line.
    std::vector<Sums> columns(width);
    const double tall = forCells(y, factor, height, [&](int line, float part) {
      for (size_t x = 0, pixel = size_t(line) * width; x < columns.size(); x++, pixel++) {
        const float* own = rgba + 4 * pixel;
        const float coverage = atLeast(own[3], 1e-9f);
        columns[x].add(
            part, {{coverage * own[0], coverage * own[1], coverage * own[2], coverage}, weight ? weight[pixel] : 1});
      }
    });
    for (int x = 0, end = reducedBy(factor).width; x < end; x++) {
      Sums sums{};
      const double wide = forCells(x, factor, width, [&](int column, float part) { sums.add(part, columns[column]); });
      for (int c = 0; c < 3; c++) to[4 * x + c] = sums.rgba[c] / sums.rgba[3];
      to[4 * x + 3] = sums.rgba[3] / float(wide * tall);
      toWeight[x] = sums.weight / float(wide * tall);
    }
  }

 private:
  struct Sums {
    float rgba[4], weight;

    void add(float part, const Sums& other) {
      for (int c = 0; c < 4; c++) rgba[c] += part * other.rgba[c];
      weight += part * other.weight;
    }
  };

  // Calls use(cell, part) for each cell of a side that lies under reduced cell `index`. Returns the sum of the parts.
  template <class Use>
  static double forCells(int index, double factor, int side, Use use) {
    const double from = index * factor, to = std::min<double>(from + factor, side);
    for (int cell = int(from); cell < to; cell++)
      use(cell, float(std::min(cell + 1.0, to) - std::max<double>(cell, from)));
    return to - from;
  }
};

}  // namespace diffbmp
