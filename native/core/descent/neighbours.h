// Which motifs lie near enough to push each other. This runs on the host.
#pragma once

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "plan.h"

namespace diffbmp {

// Motif k's run from starts[k] to starts[k + 1].
struct Neighbours {
  std::vector<int32_t> starts, indices;
};

// A sweep from left to right.
inline Neighbours findNeighbours(const std::vector<Motif>& motifs, float reach) {
  constexpr size_t kMostPairs = size_t(1) << 28;
  struct Disc {
    float left, x, y, radius;
    int32_t index;
  };
  std::vector<Disc> discs;
  for (const Motif& motif : motifs) {
    const float radius = reach * motif.size;
    discs.push_back({motif.x - radius, motif.x, motif.y, radius, int32_t(discs.size())});
  }
  std::stable_sort(discs.begin(), discs.end(), [](const Disc& a, const Disc& b) { return a.left < b.left; });

  Neighbours found{std::vector<int32_t>(motifs.size() + 1), {}};
  std::vector<std::pair<int32_t, int32_t>> pairs;
  for (auto a = discs.begin(); a != discs.end(); a++) {
    for (auto b = a + 1; b != discs.end() && b->left < a->x + a->radius; b++) {
      const float dx = a->x - b->x, dy = a->y - b->y, radii = a->radius + b->radius;
      if (!(dx * dx + dy * dy < radii * radii)) continue;
      pairs.push_back({a->index, b->index});
      found.starts[a->index]++, found.starts[b->index]++;
    }
    if (pairs.size() > kMostPairs)
      throw std::length_error("So many large stamps do not fit in memory; use fewer or smaller ones.");
  }
  // Filling from the back leaves each end at its motif's start.
  std::partial_sum(found.starts.begin(), found.starts.end(), found.starts.begin());
  found.indices.resize(2 * pairs.size());
  for (const auto& [a, b] : pairs) found.indices[--found.starts[a]] = b, found.indices[--found.starts[b]] = a;
  return found;
}

}  // namespace diffbmp
