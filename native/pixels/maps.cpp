#include "maps.h"

#include <cmath>
#include <numeric>

namespace diffbmp::pixels {
namespace {

constexpr int kLinesPerTask = 16;

template <class T>
T smoothstep(T from, T to, T value) {
  const T share = std::clamp<T>((value - from) / (to - from), 0, 1);
  return share * share * (3 - 2 * share);
}

// The sum of what `line` returns for each, added in one order on any number of threads.
template <class Line>
double sumOverLines(int height, ThreadPool& pool, const Line& line) {
  std::vector<double> sums(height);
  pool.forEach(
      height, [&](int y) { sums[y] = line(y); }, kLinesPerTask);
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

double likenessOf(const uint8_t* pixel, const Complexion& to) {
  const double sum = pixel[0] + pixel[1] + pixel[2] + 1;
  const double distance = (std::fabs(pixel[0] - to.red * sum) + std::fabs(pixel[2] - to.blue * sum)) / sum;
  return sum < to.darkest ? 0 : smoothstep(to.farthest, to.closest, distance);
}

// A square with its corner at (x, y) and its sides along (ax, ay) and (bx, by).
void walkSquare(Map<int32_t>& path, int x, int y, int ax, int ay, int bx, int by) {
  const int left = std::min(x, x + ax + bx), top = std::min(y, y + ay + by);
  if (left >= path.width || top >= path.height) return;
  if (std::abs(ax + ay) == 1) {
    *path.data++ = top * path.width + left;
    return;
  }
  const int px = ax / 2, py = ay / 2, qx = bx / 2, qy = by / 2;
  walkSquare(path, x, y, qx, qy, px, py);
  walkSquare(path, x + px, y + py, px, py, qx, qy);
  walkSquare(path, x + px + qx, y + py + qy, px, py, qx, qy);
  walkSquare(path, x + px + bx, y + py + by, -qx, -qy, -px, -py);
}

}  // namespace

double writeFloats(Map<const uint8_t, 4> picture, float* rgba, ThreadPool& pool) {
  const size_t length = size_t(picture.width) * 4;
  const double alphas = sumOverLines(picture.height, pool, [=](int y) {
    const uint8_t* __restrict from = picture.data + y * length;
    float* __restrict to = rgba + y * length;
    int sum = 0;
    for (size_t i = 0; i < length; i++) to[i] = float(from[i]) / 255;
    for (size_t i = 3; i < length; i += 4) sum += from[i];
    return sum;
  });
  return alphas / 255;
}

void writeWeights(Map<const float, 4> image, const float* detail, float gain, double area, float* weights,
                  ThreadPool& pool) {
  const float octaves = std::log2(gain);
  const double total = sumOverLines(image.height, pool, [=](int y) {
    double sum = 0;
    for (size_t i = size_t(y) * image.width, end = i + image.width; i < end; i++)
      sum += weights[i] = image.data[4 * i + 3] * (detail && detail[i] != 0 ? exp2f(octaves * detail[i]) : 1);
    return sum;
  });
  const double scale = total > 0 ? area / total : 1;
  for (size_t i = 0; i < image.pixels(); i++) weights[i] = float(weights[i] * scale);
}

void writeReduced(const Target& target, float factor, float* rgba, float* weight, ThreadPool& pool) {
  const int width = target.reducedBy(factor).width, height = target.reducedBy(factor).height;
  const auto line = [&](int y) {
    std::vector<float> unread(weight ? 0 : width);
    target.writeLine(factor, y, rgba + size_t(y) * width * 4, weight ? weight + size_t(y) * width : unread.data());
  };
  pool.forEach(height, line, kLinesPerTask);
}

void writeLifted(Map<float, 4> image, const float* skin, const float* detail, float lift, float from, float to,
                 ThreadPool& pool) {
  const auto line = [=](int y) {
    for (size_t i = size_t(y) * image.width, end = i + image.width; i < end; i++) {
      if (skin[i] == 0) continue;
      const float step = lift * skin[i] * (1 - smoothstep(from, to, detail ? detail[i] : 0));
      for (int c = 0; c < 3; c++) image.data[4 * i + c] += step;
    }
  };
  pool.forEach(image.height, line, kLinesPerTask);
}

void paintEllipse(Map<float> plane, const Ellipse& ellipse, const uint8_t* picture, const Complexion& complexion,
                  ThreadPool& pool) {
  const Ellipse& e = ellipse;
  const double extent = e.reach * std::max(e.across, e.down);
  const auto within = [](double at, int side) { return int(std::clamp<double>(at, 0, side)); };
  const int left = within(e.x - extent, plane.width), right = within(std::ceil(e.x + extent), plane.width);
  const int top = within(e.y - extent, plane.height), bottom = within(std::ceil(e.y + extent), plane.height);
  const double ux = e.cos / e.across, uy = e.sin / e.across, vx = -e.sin / e.down, vy = e.cos / e.down;
  const auto line = [=](int k) {
    const double dy = top + k + 0.5 - e.y;
    for (int x = left; x < right; x++) {
      const double dx = x + 0.5 - e.x, u = ux * dx + uy * dy, v = vx * dx + vy * dy, squared = u * u + v * v;
      if (!(squared < e.reach * e.reach)) continue;
      const size_t pixel = size_t(top + k) * plane.width + x;
      double value = squared <= 1 ? e.strength : e.strength * smoothstep(e.reach, 1.0, std::sqrt(squared));
      if (picture && value > plane.data[pixel]) value *= likenessOf(picture + 4 * pixel, complexion);
      plane.data[pixel] = std::max(plane.data[pixel], float(value));
    }
  };
  pool.forEach(std::max(0, bottom - top), line, kLinesPerTask);
}

void writeSquareErrors(const Target& grid, const std::vector<int>& reaches, double calm, float* errors,
                       ThreadPool& pool) {
  const int width = grid.width, height = grid.height;
  // Summed-area tables of colour times coverage, of coverage, and of the squares of all four.
  const size_t stride = 5 * size_t(width + 1), pixels = size_t(width) * height;
  std::vector<double> sums(stride * (height + 1));
  for (int y = 0; y < height; y++) {
    for (int x = 0; x < width; x++) {
      const float* from = grid.rgba + 4 * (size_t(y) * width + x);
      const size_t to = (y + 1) * stride + 5 * (x + 1);
      double squares = 0;
      for (int c = 0; c < 5; c++) {
        const double value = c == 4 ? squares : double(from[3]) * (c < 3 ? from[c] : 1);
        squares += value * value;
        sums[to + c] = value + sums[to + c - 5] + sums[to + c - stride] - sums[to + c - 5 - stride];
      }
    }
  }
  const auto line = [&](int y) {
    for (size_t k = 0; k < reaches.size(); k++) {
      const int reach = reaches[k], top = std::max(0, y - reach), bottom = std::min(height, y + reach + 1);
      const double *upper = &sums[top * stride], *lower = &sums[bottom * stride], side = 2 * reach + 1;
      for (int x = 0; x < width; x++) {
        const int left = std::max(0, x - reach), right = std::min(width, x + reach + 1);
        const double share = 1.0 / (double(bottom - top) * (right - left));
        double variance = 0;
        for (int c = 0; c < 5; c++) {
          const double mean =
              share * (lower[5 * right + c] - lower[5 * left + c] - upper[5 * right + c] + upper[5 * left + c]);
          variance += c == 4 ? mean : -mean * mean;
        }
        const size_t i = size_t(y) * width + x, to = k * pixels + i;
        const double gain = grid.weight ? std::clamp(grid.weight[i] / (grid.rgba[4 * i + 3] + 1e-6), 1e-3, 1e3) : 1;
        const float error = logf(float(gain * (std::max(0.0, variance) / 3 + calm) * side * side));
        errors[to] = k > 0 ? std::max(error, errors[to - pixels]) : error;
      }
    }
  };
  pool.forEach(height, line, kLinesPerTask);
}

double writeSides(const float* errors, int reaches, Map<const float> shares, const float* floors, SideLimits limits,
                  float* sides, ThreadPool& pool) {
  constexpr float kLn2 = 0.693147181f;
  const size_t points = shares.pixels();
  const float tolerance = limits.tolerance;
  return sumOverLines(shares.height, pool, [=](int y) {
    double count = 0;
    for (size_t i = size_t(y) * shares.width, end = i + shares.width; i < end; i++) {
      int k = 0;
      while (k < reaches - 2 && errors[(k + 1) * points + i] < tolerance) k++;
      const float low = errors[k * points + i], high = errors[(k + 1) * points + i];
      const float octaves = tolerance < low    ? (tolerance - low) / (4 * kLn2)
                            : tolerance > high ? 1 + (tolerance - high) / (2 * kLn2)
                                               : (tolerance - low) / (high - low + 1e-6f);
      sides[i] = std::max(floors[i], std::min(limits.first * exp2f(float(k) + octaves), limits.largest));
      count += shares.data[i] / (sides[i] * sides[i]);
    }
    return count;
  });
}

void writeClearance(Map<const int8_t> labels, int outside, float* distances) {
  const int width = labels.width, height = labels.height;
  constexpr int kEarlier[4][2] = {{-1, 0}, {-1, -1}, {0, -1}, {1, -1}};
  std::fill_n(distances, labels.pixels(), float(width + height));
  for (const int direction : {1, -1}) {
    for (int line = 0; line < height; line++) {
      for (int column = 0; column < width; column++) {
        const int x = direction > 0 ? column : width - 1 - column, y = direction > 0 ? line : height - 1 - line;
        const size_t i = size_t(y) * width + x;
        for (const auto& [dx, dy] : kEarlier) {
          const int otherX = x + direction * dx, otherY = y + direction * dy;
          if (otherX < 0 || otherX >= width || otherY < 0 || otherY >= height) continue;
          const size_t other = size_t(otherY) * width + otherX;
          const int own = labels.data[i], theirs = labels.data[other];
          const bool border = own != theirs && own != outside && theirs != outside;
          const double step = dx != 0 && dy != 0 ? std::sqrt(2.0) : 1;
          distances[i] = std::min(distances[i], border ? 0.5f : float(distances[other] + step));
        }
      }
    }
  }
}

void writeHilbertPath(Map<int32_t> path) {
  int side = 1;
  while (side < std::max(path.width, path.height)) side *= 2;
  walkSquare(path, 0, 0, side, 0, 0, side);
}

void sortPart(std::vector<float>& values, size_t from, size_t to) {
  const auto end = std::partition(values.begin(), values.end(), [](float value) { return !std::isnan(value); });
  const auto first = std::min(values.begin() + from, end), last = std::min(values.begin() + to, end);
  std::nth_element(values.begin(), last, end);
  if (from > 0) std::nth_element(values.begin(), first, last);
  std::sort(first, last);
}

}  // namespace diffbmp::pixels
