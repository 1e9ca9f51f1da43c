// Resizing and blurring. daemon/pixels/planes.ts has the plain forms, which judge these.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>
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
  const float* line(int y) const { return &values[size_t(y) * width * Channels]; }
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

// Adds output line `y` of the filter `down` to `line`. `from` is an Image, or anything else with a width and lines.
template <int Channels, class Lines>
void addLines(Lines& from, const Taps& down, int y, float* __restrict line) {
  const size_t length = size_t(from.width) * Channels;
  for (int k = 0; k < down.span; k++) {
    const float weight = down.weights[size_t(y) * down.span + k];
    if (weight == 0) continue;
    const float* source = from.line(down.first[y] + k);
    for (size_t i = 0; i < length; i++) line[i] += weight * source[i];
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
template <class Lines>
Image<4> filterColors(Lines& from, const Taps& across, const Taps& down) {
  Image<4> to(int(across.first.size()), int(down.first.size()));
  std::vector<float> line(size_t(from.width) * 4);
  float* out = to.values.data();
  for (int y = 0; y < to.height; y++) {
    std::fill(line.begin(), line.end(), 0.0f);
    addLines<4>(from, down, y, line.data());
    for (int x = 0; x < to.width; x++, out += 4) sumAcross<4>(line.data(), across, x, out);
  }
  return to;
}

// The same for a mask. Four lines go across together, as the four channels of a coloured image do.
template <class Lines>
Image<1> filterMask(Lines& from, const Taps& across, const Taps& down) {
  constexpr int kLines = 4;
  Image<1> to(int(across.first.size()), int(down.first.size()));
  const size_t width = from.width;
  std::vector<float> lines(kLines * width), columns(kLines * width);
  for (int top = 0; top < to.height; top += kLines) {
    const int count = std::min(kLines, to.height - top);
    std::fill(lines.begin(), lines.end(), 0.0f);
    for (int y = 0; y < count; y++) addLines<1>(from, down, top + y, &lines[y * width]);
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

template <int Channels, class Lines>
Image<Channels> filter(Lines&& from, const Taps& across, const Taps& down) {
  if constexpr (Channels == 4) {
    return filterColors(from, across, down);
  } else {
    return filterMask(from, across, down);
  }
}

// In 0..255².
template <int Channels>
int premultiplied(const uint8_t* texel, int channel) {
  uint32_t word;
  std::memcpy(&word, texel, sizeof word);
  return int(word >> 24) * (channel < Channels - 1 ? int(word >> 8 * channel & 255) : 255);
}

// The means of a picture's blocks. Lines are made as a filter comes to them, and only the last few are held.
template <int Channels>
class BlockMeans {
 public:
  const int width;

  BlockMeans(const SourceLevel& picture, int block, int linesHeld)
      : width((picture.width + block - 1) / block),
        picture_(picture),
        block_(block),
        held_(linesHeld, -1),
        lines_(size_t(linesHeld) * width * Channels),
        sums_(block > 1 ? size_t(picture.width) * Channels : 0) {}

  const float* line(int y) {
    const size_t slot = y % held_.size();
    float* values = &lines_[slot * width * Channels];
    if (std::exchange(held_[slot], y) != y) write(y, values);
    return values;
  }

  void write(int y, float* __restrict out) {
    const int across = picture_.width, top = y * block_, lines = std::min(block_, picture_.height - top);
    const uint8_t* __restrict texels = picture_.texels + size_t(top) * across * 4;
    if (block_ == 1) {
      for (size_t x = 0; x < size_t(across); x++) {
        for (int c = 0; c < Channels; c++)
          out[x * Channels + c] = float(premultiplied<Channels>(texels + 4 * x, c)) / 255;
      }
      return;
    }
    std::fill(sums_.begin(), sums_.end(), 0.0f);
    float* __restrict sums = sums_.data();
    for (int line = 0; line < lines; line++, texels += size_t(across) * 4) {
      for (int x = 0; x < across; x++) {
        for (int c = 0; c < Channels; c++) sums[x * Channels + c] += float(premultiplied<Channels>(texels + 4 * x, c));
      }
    }
    for (int left = 0; left < across; left += block_, out += Channels) {
      const int count = std::min(block_, across - left);
      float total[Channels] = {};
      for (int x = left; x < left + count; x++) {
        for (int c = 0; c < Channels; c++) total[c] += sums[size_t(x) * Channels + c];
      }
      for (int c = 0; c < Channels; c++) out[c] = total[c] / (255 * float(lines) * float(count));
    }
  }

 private:
  const SourceLevel picture_;
  const int block_;
  std::vector<int> held_;
  std::vector<float> lines_, sums_;
};

template <int Channels>
Image<Channels> resized(const Image<Channels>& from, int width, int height) {
  if (width == from.width && height == from.height) return from;
  return filter<Channels>(from, cubicTaps(from.width, width, 1), cubicTaps(from.height, height, 1));
}

// Blocks of pixels are first averaged, as long as kOversampling of them remain to an output pixel.
template <int Channels>
Image<Channels> resized(const SourceLevel& picture, int width, int height) {
  if (width == picture.width && height == picture.height) {
    Image<Channels> image(width, height);
    BlockMeans<Channels> pixels(picture, 1, 0);
    for (int y = 0; y < height; y++) pixels.write(y, &image.values[size_t(y) * width * Channels]);
    return image;
  }
  const int block = std::max(1, std::min(picture.width / width, picture.height / height) / kOversampling);
  const Taps down = cubicTaps(picture.height, height, block);
  return filter<Channels>(BlockMeans<Channels>(picture, block, down.span), cubicTaps(picture.width, width, block),
                          down);
}

inline Image<1> blurred(const Image<1>& plane, double sigma) {
  return filter<1>(plane, gaussianTaps(plane.width, sigma), gaussianTaps(plane.height, sigma));
}

}  // namespace diffbmp::pixels
