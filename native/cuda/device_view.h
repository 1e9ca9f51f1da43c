#pragma once

#include <cmath>
#include <cstring>

#include "../core/views.h"
#include "device.h"
#include "kernels.h"

namespace diffbmp {

// The values are finite, so their bits sort as their magnitudes do, and the loop vectorises.
inline float largestMagnitude(const float* values, size_t count) {
  int32_t largest = 0;
  for (size_t i = 0; i < count; i++) {
    int32_t bits;
    std::memcpy(&bits, values + i, sizeof bits);
    largest = std::max(largest, bits & 0x7fffffff);
  }
  float magnitude;
  std::memcpy(&magnitude, &largest, sizeof magnitude);
  return magnitude;
}

// The power of two that brings `largest` to between 1 and 2. Scaling by it rounds nothing.
inline float scaleToOne(double largest) {
  return largest > 0 ? std::ldexp(1.0f, std::clamp(-std::ilogb(largest), -100, 100)) : 1;
}

// One view of the target, on the card.
struct DeviceView : View {
  // In half precision, each float of `pixels` is room for two halves.
  DeviceArray<float> pixels, weight;
  bool weighted = false;
  float weightScale = 1;

  // Half precision is packed on the card, from `scratch`.
  void fill(const Target& target, int index, Precision precision, DeviceArray<float>& scratch) {
    static_cast<View&>(*this) = target.view(index);
    const size_t count = size_t(width) * height;
    std::vector<float> colors(index > 0 ? 4 * count : 0), weights(index > 0 ? count : 0);
    for (int y = 0; index > 0 && y < height; y++)
      target.writeLine(target.reduction(index), y, &colors[size_t(y) * width * 4], &weights[size_t(y) * width]);
    const float* rgba = index > 0 ? colors.data() : target.rgba;
    if (precision == Precision::kHalf) {
      launchPackTarget(scratch.upload(rgba, count * 4), int(count), pixels.reserve(count * 2));
    } else {
      pixels.upload(rgba, count * 4);
    }
    weighted = target.weight != nullptr;
    const float* given = index > 0 ? weights.data() : target.weight;
    if (weighted) weight.upload(given, count);
    weightScale = weighted ? scaleToOne(largestMagnitude(given, count)) : 1;
  }
};

}  // namespace diffbmp
