// The CPU's unit of work: a tile of 8 × 8 blocks, each of 4 × 4 pixels. A block is one AVX-512 vector, or several
// narrower ones, and a set of blocks is one 64-bit mask.
#pragma once

#include "../core/blend.h"
#include "../core/loss.h"
#include "../core/noise.h"
#include "../core/ssim.h"
#include "window_set.h"

namespace diffbmp {

constexpr int kBlockSide = 4;
constexpr int kBlockPixels = 16;
constexpr int kTileSide = 32;
constexpr int kTileBlocks = 64;
constexpr int kTilePixels = kTileSide * kTileSide;

// Within a tile, pixels are numbered block by block.
constexpr int columnInTile(int pixel) { return pixel / kBlockPixels % 8 * kBlockSide + pixel % kBlockSide; }
constexpr int lineInTile(int pixel) {
  return pixel / kBlockPixels / 8 * kBlockSide + pixel % kBlockPixels / kBlockSide;
}

struct alignas(64) TargetBlock {
  float rgb[3][kBlockPixels];
};

// All are 0 beyond the canvas.
struct alignas(64) MaskBlock {
  float coverage[kBlockPixels], weight[kBlockPixels], inside[kBlockPixels];
};

// One stamp's sums over one tile.
struct alignas(64) TileSums {
  float values[kSumCount];
};

// A stamp that reaches a tile, and where its sums for that tile go.
struct Visit {
  uint32_t stamp, slot;
};

// The forward pass keeps its samples for the backward pass: so many floats to a pixel of each hit.
constexpr int hitFloats(bool colored) { return colored ? 13 : 4; }

// What one visit has left on that stack: so many sampled blocks, and then the solid ones.
struct VisitHits {
  uint64_t solid;
  uint32_t sampled, solidVectors;
};

// One thread's memory for that.
struct TileScratch {
  // Aligned to 64 bytes, with room for every visit on every block, and one more.
  float* hits;
  // For each block that was sampled, which of the tile's it is.
  uint8_t* hitBlocks;
  VisitHits* visitHits;
};

// What is the same for all tiles of one call.
struct Pass {
  int width, height;
  Background background;
  const Placed* stamps;
  // By level; null if the instruction set has no use for them.
  const Windows* windows;
  // If not null, [height × width × RGBA]: receives the image or, where there is a target, the residual or the guide.
  float* output;
  bool guides;
  float overshoot;
  // For gradients, either or both: the target with its loss, and a gradient by the image with its factor.
  const TargetBlock* target;
  const MaskBlock* masks;
  // Whether the wanted coverage and the weight are 1 everywhere.
  bool uniform;
  PixelLoss loss;
  const float* byImage;
  float byImageScale;
  bool survey;
  // Null if no gradients are wanted.
  TileSums* sums;
};

struct Tile {
  // Row-major among the tiles, and its first pixel.
  int index, left, top;
  // Front to back.
  const Visit* visits;
  int visitCount;
  // The blocks to work on. A very deep tile is done a few blocks at a time, each time adding to the sums.
  uint64_t blocks;
  bool addsToSums;
};

// Such a tile has no masks to read.
DIFFBMP_INLINE bool isUniform(const Pass& pass, const Tile& tile) {
  return pass.uniform && tile.left + kTileSide <= pass.width && tile.top + kTileSide <= pass.height;
}

// SSIM's window, and its scratch memory: so many lines, each of so many floats.
constexpr int kSsimRadius = 3, kSsimSide = 2 * kSsimRadius + 1, kSsimLines = 9 + 3 * kSsimSide;
DIFFBMP_INLINE size_t ssimStride(int width) { return (size_t(width) / 4 + 3) * kBlockPixels; }

// kernels.cpp, as compiled for one instruction set.
struct Kernels {
  LossSums<float> (*runTile)(const Pass& pass, const Tile& tile, const TileScratch& scratch);
  // Lines `top` to `bottom` of the stamp's box, into planes that hold the whole box.
  void (*drawLayer)(const Placed& stamp, int top, int bottom, uint8_t* alpha, uint8_t* color);
  // Writes lines `top` to `bottom` of the gradient, and returns their part of the loss.
  double (*ssimBand)(const SsimPass& pass, int top, int bottom, float* scratch);
  bool usesWindows, sortsWindows;
};

}  // namespace diffbmp
