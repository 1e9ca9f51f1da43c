// The CPU kernels. This file is compiled once for each instruction set, which DIFFBMP_LANES names. It calls nothing
// from the standard library that is not inlined, since the linker may share such code between the builds.
#include <string.h>

#include DIFFBMP_LANES_HEADER

#include "tile.h"

#ifdef _MSC_VER
#include <intrin.h>
#endif

namespace diffbmp::DIFFBMP_LANES {
namespace {

#include "kernel/blocks.h"
#include "kernel/footprint.h"
#include "kernel/hits.h"
#ifdef DIFFBMP_HAS_WINDOWS
#include "kernel/forward_windows.h"
#endif
#include "kernel/forward.h"
#include "kernel/pixels.h"

#include "kernel/backward.h"
#include "kernel/layer.h"
#include "kernel/ssim.h"

// The target, the stamps and their sums are each read once a step, so they are never in cache. While visit `k` is
// blended, this asks for a later visit's stamp, this one's sums, two blocks of the target and a line of the output.
DIFFBMP_INLINE void prefetchAhead(const Pass& pass, const Tile& tile, int k) {
  if (k + 3 < tile.visitCount) {
    const Placed& later = pass.stamps[tile.visits[k + 3].stamp];
    prefetch(&later), prefetch(&later.frozen);
  }
  if (pass.sums) prefetch(pass.sums + tile.visits[k].slot);
  if (!pass.target) return;
  for (int block = 2 * k; block < 2 * k + 2 && block < kTileBlocks; block++) {
    const TargetBlock& target = pass.target[size_t(tile.index) * kTileBlocks + block];
    for (int c = 0; c < 3; c++) prefetch(target.rgb[c]);
    if (!isUniform(pass, tile)) prefetch(&pass.masks[size_t(tile.index) * kTileBlocks + block]);
  }
  if (!pass.output || k >= kTileSide || tile.top + k >= pass.height) return;
  const float* line = pass.output + 4 * (size_t(tile.top + k) * pass.width + tile.left);
  for (int x = 0; x < kTileSide; x += kBlockSide) prefetch(line + 4 * x);
}

// Forward, loss and backward for one tile, while its samples are still in cache.
LossSums<float> runTile(const Pass& pass, const Tile& tile, const TileScratch& scratch) {
  TileState state;
  HitCursor cursor{reinterpret_cast<F*>(scratch.hits), scratch.hitBlocks};
  for (PixelState& pixel : state.pixels) pixel.blend = {{0.0f, 0.0f, 0.0f}, 1.0f};
  state.open = tile.blocks;
  // Each footprint is found one visit early, which gives its windows time to arrive.
  Footprint footprints[2];
  for (int k = -1; k < tile.visitCount && state.open; k++) {
    if (k + 1 < tile.visitCount) findFootprint(pass, tile, pass.stamps[tile.visits[k + 1].stamp], footprints[~k & 1]);
    if (k < 0) continue;
    prefetchAhead(pass, tile, k);
    const Placed& stamp = pass.stamps[tile.visits[k].stamp];
    if (pass.sums) {
      scratch.visitHits[k] = forwardStamp<true>(stamp, footprints[k & 1], state, cursor);
    } else {
      forwardStamp<false>(stamp, footprints[k & 1], state, cursor);
    }
  }

  const bool plain = pass.target && pass.loss.isSquared() && !pass.background.noisy && !pass.byImage;
  const LossSums<float> loss = plain && !pass.output                  ? finishPixels<true>(pass, tile, state)
                               : plain && pass.guides && !pass.survey ? finishPixels<true, true>(pass, tile, state)
                                                                      : finishPixels<false>(pass, tile, state);

  for (int k = tile.visitCount - 1; pass.sums && k >= 0; k--) {
    const Visit visit = tile.visits[k];
    TileSums earlier{}, &sums = pass.sums[visit.slot];
    if (tile.addsToSums) earlier = sums;
    backwardStamp(pass, tile, pass.stamps[visit.stamp], scratch.visitHits[k], state, cursor, sums);
    for (int i = 0; tile.addsToSums && i < kSumCount; i++) sums.values[i] += earlier.values[i];
  }
  return loss;
}

}  // namespace

extern const Kernels kKernels;
const Kernels kKernels{runTile, drawLayer, ssimBand, kUsesWindows, !kWide};

}  // namespace diffbmp::DIFFBMP_LANES
