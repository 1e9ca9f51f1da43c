// Sums over a primitive's pixels. daemon/pixels/outline.ts has the plain forms, which judge these and explain them.
#pragma once

#include "../core/texture_set.h"

namespace diffbmp::pixels {

struct Spread {
  double mean, deviation, range;
};

struct Scan {
  Spread along, across, light;
  double edges;
};

Scan scanLines(const SourceLevel& picture, int lines, int stride, double cos, double sin);
double coherenceOf(const SourceLevel& picture, int patches, int points, int stride);

}  // namespace diffbmp::pixels
