// Resizing and blurring. daemon/pixels/planes.ts has the plain forms, which judge these.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>
#include <vector>

#include "../core/texture_set.h"

namespace diffbmp::pixels {

constexpr int kOversampling = 3;

// [height × width × Channels]. From a picture it is in 0..255: the mask alone, or premultiplied RGB and the mask.
template <int Channels>
struct Image {
  int width, height;
  std::vector<float> values;

  Image(int width, int height) : width(width), height(height), values(size_t(width) * height * Channels) {}
};

// For each output sample, `span` weights on consecutive input samples, starting at `first`.
struct Taps {
  int span;
  std::vector<int> first;
  std::vector<float> weights;

  Taps(int span, size_t to) : span(span), first(to), weights(to * span) {}

  template <class Kernel>
  Taps(int from, int to, double radius, Kernel kernel) : Taps(std::min(from, int(std::ceil(2 * radius)) + 1), to) {
    for (int i = 0; i < to; i++) {
      const double centre = (i + 0.5) * from / to - 0.5;
      first[i] = std::max(0, std::min(from - span, int(std::ceil(centre - radius))));
      float *own = &weights[size_t(i) * span], total = 0;
      for (int k = 0; k < span; k++) total += own[k] = float(kernel(std::fabs(first[i] + k - centre)));
      for (int k = 0; k < span; k++) own[k] /= total;
    }
  }

  // The same filter for input that has been averaged in blocks of `block` samples.
  Taps inBlocks(int from, int block) const {
    const int blocks = (from + block - 1) / block;
    Taps taps(std::min(blocks, (span + block - 1) / block + 1), first.size());
    for (size_t i = 0; i < first.size(); i++) {
      taps.first[i] = std::min(blocks - taps.span, first[i] / block);
      for (int k = 0; k < span; k++)
        taps.weights[i * taps.span + ((first[i] + k) / block - taps.first[i])] += weights[i * span + k];
    }
    return taps;
  }
};

// Catmull-Rom.
inline Taps cubicTaps(int from, int to, int block) {
  const double step = std::max(1.0, double(from) / to);
  const Taps exact(from, to, 2 * step, [shrink = 1 / step](double distance) {
    const double x = distance * shrink;
    return x < 1 ? (1.5 * x - 2.5) * x * x + 1 : x < 2 ? ((2.5 - 0.5 * x) * x - 4) * x + 2 : 0;
  });
  return block == 1 ? exact : exact.inBlocks(from, block);
}

inline Taps gaussianTaps(int side, double sigma) {
  return Taps(side, side, std::ceil(3 * sigma), [=](double x) { return std::exp(-0.5 * x * x / (sigma * sigma)); });
}

// Adds output line `y` of the filter `down` to `line`.
template <int Channels>
void addLines(const Image<Channels>& from, const Taps& down, int y, float* __restrict line) {
  const size_t length = size_t(from.width) * Channels;
  for (int k = 0; k < down.span; k++) {
    const float weight = down.weights[size_t(y) * down.span + k], *source = &from.values[(down.first[y] + k) * length];
    for (size_t i = 0; weight != 0 && i < length; i++) line[i] += weight * source[i];
  }
}

// Output pixel `x` of the filter `across`.
template <int Channels>
void sumAcross(const float* line, const Taps& across, int x, float* to) {
  const float *weights = &across.weights[size_t(x) * across.span], *source = line + size_t(across.first[x]) * Channels;
  float sums[Channels] = {};
  for (int k = 0; k < across.span; k++) {
    for (int c = 0; c < Channels; c++) sums[c] += weights[k] * source[k * Channels + c];
  }
  std::copy_n(sums, Channels, to);
}

// Down first, which runs along whole lines and so vectorises.
inline Image<4> filter(const Image<4>& from, const Taps& across, const Taps& down) {
  Image<4> to(int(across.first.size()), int(down.first.size()));
  std::vector<float> line(size_t(from.width) * 4);
  float* out = to.values.data();
  for (int y = 0; y < to.height; y++) {
    std::fill(line.begin(), line.end(), 0.0f);
    addLines(from, down, y, line.data());
    for (int x = 0; x < to.width; x++, out += 4) sumAcross<4>(line.data(), across, x, out);
  }
  return to;
}

// The same for a mask. Four lines go across together, as the four channels of a coloured image do.
inline Image<1> filter(const Image<1>& from, const Taps& across, const Taps& down) {
  constexpr int kLines = 4;
  Image<1> to(int(across.first.size()), int(down.first.size()));
  const size_t width = from.width;
  std::vector<float> lines(kLines * width), columns(kLines * width);
  for (int top = 0; top < to.height; top += kLines) {
    const int count = std::min(kLines, to.height - top);
    std::fill(lines.begin(), lines.end(), 0.0f);
    for (int y = 0; y < count; y++) addLines(from, down, top + y, &lines[y * width]);
    for (size_t x = 0; x < width; x++) {
      for (int y = 0; y < kLines; y++) columns[kLines * x + y] = lines[y * width + x];
    }
    for (int x = 0; x < to.width; x++) {
      float sums[kLines];
      sumAcross<kLines>(columns.data(), across, x, sums);
      for (int y = 0; y < count; y++) to.values[size_t(top + y) * to.width + x] = sums[y];
    }
  }
  return to;
}

// In 0..255².
template <int Channels>
int premultiplied(const uint8_t* texel, int channel) {
  uint32_t word;
  std::memcpy(&word, texel, sizeof word);
  return int(word >> 24) * (channel < Channels - 1 ? int(word >> 8 * channel & 255) : 255);
}

template <int Channels>
Image<Channels> blockMeans(const SourceLevel& picture, int block) {
  const int width = picture.width;
  Image<Channels> means((width + block - 1) / block, (picture.height + block - 1) / block);
  float* out = means.values.data();
  if (block == 1) {
    const uint8_t* __restrict texels = picture.texels;
    for (size_t i = 0, count = size_t(width) * picture.height; i < count; i++) {
      for (int c = 0; c < Channels; c++)
        out[i * Channels + c] = float(premultiplied<Channels>(texels + 4 * i, c)) / 255;
    }
    return means;
  }
  std::vector<float> sums(size_t(width) * Channels);
  for (int top = 0; top < picture.height; top += block) {
    const int lines = std::min(block, picture.height - top);
    std::fill(sums.begin(), sums.end(), 0.0f);
    for (int y = top; y < top + lines; y++) {
      const uint8_t* __restrict texels = picture.texels + size_t(y) * width * 4;
      float* __restrict to = sums.data();
      for (int x = 0; x < width; x++) {
        for (int c = 0; c < Channels; c++) to[x * Channels + c] += float(premultiplied<Channels>(texels + 4 * x, c));
      }
    }
    for (int left = 0; left < width; left += block, out += Channels) {
      const int count = std::min(block, width - left);
      float total[Channels] = {};
      for (int x = left; x < left + count; x++) {
        for (int c = 0; c < Channels; c++) total[c] += sums[size_t(x) * Channels + c];
      }
      for (int c = 0; c < Channels; c++) out[c] = total[c] / (255 * float(lines) * float(count));
    }
  }
  return means;
}

template <int Channels>
Image<Channels> resized(const Image<Channels>& from, int width, int height) {
  if (width == from.width && height == from.height) return from;
  return filter(from, cubicTaps(from.width, width, 1), cubicTaps(from.height, height, 1));
}

// Blocks of pixels are first averaged, as long as kOversampling of them remain to an output pixel.
template <int Channels>
Image<Channels> resized(const SourceLevel& picture, int width, int height) {
  const int block = std::max(1, std::min(picture.width / width, picture.height / height) / kOversampling);
  Image<Channels> means = blockMeans<Channels>(picture, block);
  if (width == picture.width && height == picture.height) return means;
  return filter(means, cubicTaps(picture.width, width, block), cubicTaps(picture.height, height, block));
}

inline Image<1> blurred(const Image<1>& plane, double sigma) {
  return filter(plane, gaussianTaps(plane.width, sigma), gaussianTaps(plane.height, sigma));
}

}  // namespace diffbmp::pixels
