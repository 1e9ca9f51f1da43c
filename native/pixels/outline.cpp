#include "outline.h"

#include <algorithm>
#include <cmath>

namespace diffbmp::pixels {
namespace {

struct Moments {
  double weight = 1e-9, sum = 0, squares = 0, least = INFINITY, most = -INFINITY;

  void add(double value, double share) {
    weight += share, sum += share * value, squares += share * value * value;
    least = std::min(least, value), most = std::max(most, value);
  }

  Spread spread() const {
    const double mean = sum / weight;
    return {mean, std::sqrt(std::max(0.0, squares / weight - mean * mean)), std::max(0.0, most - least)};
  }
};

}  // namespace

Scan scanLines(const SourceLevel& picture, int lines, int stride, double cos, double sin) {
  constexpr double kQuarterPi = 0.78539816339744831;
  const int width = picture.width, height = picture.height;
  const double side = std::max(width, height);
  Moments along, across, light;
  double edges = 0;
  for (const bool upright : {false, true}) {
    const int length = upright ? height : width, breadth = upright ? width : height;
    for (int line = 0; line < lines; line++) {
      const int offset = int((line + 0.5) * breadth / lines);
      double lastAlpha = 0, lastLuma = 0, change = 0;
      for (int k = stride / 2; k < length; k += stride) {
        const int x = upright ? offset : k, y = upright ? k : offset;
        const uint8_t* pixel = picture.texels + 4 * (size_t(y) * width + x);
        const double alpha = pixel[3] / 255.0, luma = (0.299 * pixel[0] + 0.587 * pixel[1] + 0.114 * pixel[2]) / 255;
        change += std::fabs(alpha - lastAlpha) + alpha * lastAlpha * std::fabs(luma - lastLuma);
        lastAlpha = alpha, lastLuma = luma;
        if (alpha <= 0.05) continue;
        const double u = (x + 0.5 - width / 2.0) / side, v = (y + 0.5 - height / 2.0) / side;
        along.add(cos * u + sin * v, alpha);
        across.add(cos * v - sin * u, alpha);
        if (alpha > 0.9) light.add(luma, alpha);
      }
      edges += (change + lastAlpha) * breadth / (lines * side) * kQuarterPi;
    }
  }
  return {along.spread(), across.spread(), light.spread(), edges};
}

double coherenceOf(const SourceLevel& picture, int patches, int points, int stride) {
  const int span = (points + 1) * stride;
  const auto at = [&](int x, int y) {
    const uint8_t* pixel = picture.texels + 4 * (size_t(y) * picture.width + x);
    return pixel[3] * (128 + pixel[1] / 2.0);
  };
  double directed = 1e-9, total = 1e-9;
  for (int patch = 0; patch < patches * patches; patch++) {
    const int left = int((patch % patches + 0.5) * (picture.width - span) / patches);
    const int top = int((patch / patches + 0.5) * (picture.height - span) / patches);
    double cos = 0, sin = 0;
    for (int y = top; y < top + points * stride; y += stride) {
      for (int x = left; x < left + points * stride; x += stride) {
        const double falling = at(x + stride, y + stride) - at(x, y), rising = at(x + stride, y) - at(x, y + stride);
        const double strength = std::sqrt(falling * falling + rising * rising) + 1e-9;
        cos += (falling * falling - rising * rising) / strength;
        sin += 2 * falling * rising / strength;
        total += strength;
      }
    }
    directed += std::hypot(cos, sin);
  }
  return directed / total;
}

}  // namespace diffbmp::pixels
