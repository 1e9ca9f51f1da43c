#pragma once

#include "../core/large_buffer.h"
#include "bins.h"

namespace diffbmp {

// One view of the target, in the order in which the kernels read it.
struct TiledView : View {
  // Tile by tile. The masks of uniform tiles are never touched.
  LargeBuffer<TargetBlock> blocks;
  LargeBuffer<MaskBlock, false> masks;
  bool uniform = false;

  void fill(const Target& target, int index, bool allUniform, ThreadPool& pool) {
    static_cast<View&>(*this) = target.view(index);
    uniform = allUniform;
    const int across = tilesOver(width), tiles = across * tilesOver(height);
    const float factor = target.reduction(index);
    blocks.reserve(size_t(tiles) * kTileBlocks), masks.reserve(size_t(tiles) * kTileBlocks);
    // Each task is one line of blocks.
    pool.run(tilesOver(height) * kTileSide / kBlockSide, [&](int task, int) {
      const int top = task * kBlockSide, lines = std::clamp(height - top, 0, kBlockSide);
      std::vector<float> rgba(size_t(lines) * width * 4), weights(size_t(lines) * width);
      for (int y = 0; y < lines; y++)
        target.writeLine(factor, top + y, &rgba[size_t(y) * width * 4], &weights[size_t(y) * width]);
      for (int left = 0; left < across * kTileSide; left += kBlockSide) {
        const size_t at = blockAt(left, top);
        const bool whole = left / kTileSide < width / kTileSide && top / kTileSide < height / kTileSide;
        MaskBlock unread;
        TargetBlock& block = blocks.data()[at];
        MaskBlock& mask = whole && uniform ? unread : masks.data()[at];
        if (!whole) block = {}, mask = {};
        for (int y = 0; y < lines; y++) {
          for (int x = left, i = y * kBlockSide; x < std::min(left + kBlockSide, width); x++, i++) {
            const size_t pixel = size_t(y) * width + x;
            for (int c = 0; c < 3; c++) block.rgb[c][i] = rgba[4 * pixel + c];
            mask.coverage[i] = rgba[4 * pixel + 3], mask.weight[i] = weights[pixel], mask.inside[i] = 1;
          }
        }
      }
    });
  }

 private:
  size_t blockAt(int x, int y) const {
    const size_t tile = size_t(y / kTileSide) * tilesOver(width) + x / kTileSide;
    return tile * kTileBlocks + y % kTileSide / kBlockSide * (kTileSide / kBlockSide) + x % kTileSide / kBlockSide;
  }
};

}  // namespace diffbmp
