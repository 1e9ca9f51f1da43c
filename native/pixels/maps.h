// Maps that a fit makes of its target before it starts. Each has a plain form of the same name in daemon/, which judges
// it and explains it. In a young JavaScript engine, one pass over the pixels takes as long as a step of the fit.
#pragma once

#include "../core/views.h"
#include "../cpu/thread_pool.h"

namespace diffbmp::pixels {

// [height × width × Channels], top line first.
template <class T, int Channels = 1>
struct Map {
  int width, height;
  T* data;

  size_t pixels() const { return size_t(width) * height; }
};

// In pixels. `cos` and `sin` are those of its tilt.
struct Ellipse {
  double x, y, across, down, cos, sin, reach, strength;
};

struct Complexion {
  double red, blue, darkest, closest, farthest;
};

struct SideLimits {
  float tolerance, first, largest;
};

// Returns the sum of the coverage.
double writeFloats(Map<const uint8_t, 4> picture, float* rgba, ThreadPool& pool);
void writeWeights(Map<const float, 4> image, const float* detail, float gain, double area, float* weights,
                  ThreadPool& pool);
void writeReduced(const Target& target, float factor, float* rgba, float* weight, ThreadPool& pool);
void writeLifted(Map<float, 4> image, const float* skin, const float* detail, float lift, float from, float to,
                 ThreadPool& pool);
// With a `picture`, which is [height × width × RGBA], only as far as each pixel has the complexion.
void paintEllipse(Map<float> plane, const Ellipse& ellipse, const uint8_t* picture, const Complexion& complexion,
                  ThreadPool& pool);
// `errors` is [reaches × height × width].
void writeSquareErrors(const Target& grid, const std::vector<int>& reaches, double calm, float* errors,
                       ThreadPool& pool);
double writeSides(const float* errors, int reaches, Map<const float> shares, const float* floors, SideLimits limits,
                  float* sides, ThreadPool& pool);
void writeClearance(Map<const int8_t> labels, int outside, float* distances);
void writeHilbertPath(Map<int32_t> path);
// Puts the values from `from` up to `to` where a sort would. What is not a number comes last.
void sortPart(std::vector<float>& values, size_t from, size_t to);

}  // namespace diffbmp::pixels
