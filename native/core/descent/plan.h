// What TypeScript asks of a descent. daemon/render/backend/descent.ts explains each field.
#pragma once

#include <vector>

#include "../loss.h"
#include "../noise.h"
#include "record.h"

namespace diffbmp {

struct Range {
  float low, high;
};

// The rules' numbers.
struct Bounds {
  int width, height;
  Range size, opacity, angle;
  bool limitsAngle, flips;
  float stretch;
  float free[kParameters];
  int colorTrials;
};

struct Rules {
  Bounds bounds;
  // [height × width] each, or empty.
  std::vector<float> edges, room;
  std::vector<int8_t> labels;
  std::vector<uint8_t> active;
  // [colours × RGB].
  std::vector<float> palette;
  // [primitives × (least, most)], or empty.
  std::vector<float> sizes;
  std::vector<Prototype> prototypes;
  std::vector<int32_t> pools;
  int mostStamps, mostProbes;
};

// daemon/render/backend/penalties.ts explains these three.
struct Motif {
  float x, y, size;
  float firstDisc, discCount, repellingRadius, radius;
  float restSize, spring, stiffness, color[3], darkest, lightest;
};

constexpr int kMotifFloats = 15;
static_assert(sizeof(Motif) == kMotifFloats * sizeof(float));

struct PenaltyNumbers {
  float reach, repel, keepOut, leaning, hue, contrast, shrink;
  // Of the clearance.
  int width, height;
  float pitch;
};

struct Penalties {
  PenaltyNumbers numbers;
  std::vector<Motif> motifs;
  // [discs × (x, y)]; and [height × width], or empty.
  std::vector<float> discs, clearance;
};

struct Move {
  float rates[kParameters];
  float beta1, beta2, epsilon, unitSize;
  bool logits, holdsSwatches;
  // The share is 0 for none.
  float decorrelation, beta3, youth;
};

struct RegionProbing {
  int sites, stride, poolStart, poolSize, home, depth;
  float size;
};

struct Probing {
  uint32_t seed;
  int probesPerSite;
  float overshoot, spread;
  // By region.
  std::vector<RegionProbing> regions;
};

inline size_t sitesOf(const Probing& probing) {
  size_t sites = 0;
  for (const RegionProbing& part : probing.regions) sites += part.sites;
  return sites;
}

struct Survey {
  float memory, grace, caution;
};

enum class Keep { kNever, kIfBest, kAlways };

struct Step {
  Background background;
  PixelLoss loss;
  bool skipFrozen;
  int view;
  Keep keep;
  bool moves, probes, surveys, penalized;
  Move move;
  Probing probing;
  Survey survey;
  float imageLoss;
  // In host memory, or null: [height × width × RGBA].
  const float* byImage;
};

// Means over the pixels.
struct Totals {
  double loss, squaredError, bareError[3], bareSquared;
};

struct Outcome {
  Totals totals;
  int kept, unused;
};

constexpr int kMostStepsInCall = 64, kMostRegions = 128;

}  // namespace diffbmp
