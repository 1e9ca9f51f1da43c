#include "relief.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace diffbmp::pixels {
namespace {

constexpr double kReliefContrast = 0.13, kMostReliefGain = 5, kSoftDepth = 0.15;
// In quarters of a level.
constexpr int kWhite = 4 * 255;

// In thousandths of a level.
int lumaOf(const uint8_t* pixel) { return 299 * pixel[0] + 587 * pixel[1] + 114 * pixel[2]; }

// Calls use(index, alpha, channel, value) for each colour of each pixel that has any alpha.
template <class Use>
void forValues(const uint8_t* picture, size_t count, Use use) {
  for (size_t i = 0; i < 4 * count; i += 4) {
    const int alpha = picture[i + 3];
    if (alpha == 0) continue;
    const int grey = int(unsigned(3 * lumaOf(picture + i) + 500) / 1000);
    for (int c = 0; c < 3; c++) use(i, alpha, c, grey + picture[i + c]);
  }
}

}  // namespace

void drawRelief(const uint8_t* picture, size_t count, uint8_t* relief) {
  // By channel and value: the sum of the alphas.
  uint64_t histograms[3][kWhite + 1] = {};
  forValues(picture, count, [&](size_t, int alpha, int c, int value) { histograms[c][value] += alpha; });
  double total = 1e-9, deviation = 1e-9;
  for (const uint64_t alphas : histograms[0]) total += double(alphas);
  int middles[3];
  for (int c = 0; c < 3; c++) {
    double sum = 0;
    for (int value = 0; value <= kWhite; value++) sum += double(histograms[c][value]) * value;
    middles[c] = int(sum / total + 0.5);
    for (int value = 0; value <= kWhite; value++)
      deviation += double(histograms[c][value]) * std::abs(value - middles[c]);
  }

  const double gain = std::min(kMostReliefGain, kReliefContrast * 3 * kWhite * total / deviation);
  uint8_t curve[2 * kWhite + 1];
  for (int k = 0; k <= 2 * kWhite; k++) curve[k] = uint8_t(128 + 127.5 * std::tanh(2 * gain * (k - kWhite) / kWhite));
  for (size_t i = 0; i < 4 * count; i += 4) {
    relief[i] = relief[i + 1] = relief[i + 2] = 128;
    relief[i + 3] = picture[i + 3];
  }
  forValues(picture, count,
            [&](size_t i, int, int c, int value) { relief[i + c] = curve[value - middles[c] + kWhite]; });
}

void softenRelief(const uint8_t* relief, size_t count, uint8_t* soft) {
  const double deepest = 255 * kSoftDepth;
  uint8_t curve[256];
  for (int k = 0; k < 256; k++) curve[k] = uint8_t(k < 128 ? 128.5 - deepest * std::tanh((128 - k) / deepest) : k);
  for (size_t i = 0; i < 4 * count; i += 4) {
    const uint8_t grey = curve[unsigned(lumaOf(relief + i) + 500) / 1000], alpha = relief[i + 3];
    soft[i] = soft[i + 1] = soft[i + 2] = grey;
    soft[i + 3] = alpha;
  }
}

}  // namespace diffbmp::pixels
