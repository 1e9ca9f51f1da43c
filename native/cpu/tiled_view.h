#pragma once

#include "bins.h"
#include "large_buffer.h"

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
    pool.run(tiles, [&](int tile, int) {
      const int left = tile % across * kTileSide, top = tile / across * kTileSide;
      const bool whole = left + kTileSide <= width && top + kTileSide <= height;
      for (int b = 0; b < kTileBlocks; b++) {
        MaskBlock unread;
        TargetBlock& block = blocks.data()[size_t(tile) * kTileBlocks + b];
        MaskBlock& mask = whole && uniform ? unread : masks.data()[size_t(tile) * kTileBlocks + b];
        if (!whole) block = {}, mask = {};
        fillBlock(target, factor, left + columnInTile(b * kBlockPixels), top + lineInTile(b * kBlockPixels), block,
                  mask);
      }
    });
  }

 private:
  void fillBlock(const Target& target, float factor, int left, int top, TargetBlock& block, MaskBlock& mask) const {
    for (int y = 0; y < std::min(kBlockSide, height - top); y++) {
      for (int x = 0, i = y * kBlockSide; x < std::min(kBlockSide, width - left); x++, i++) {
        float rgba[4];
        mask.weight[i] = target.pixelOf(factor, left + x, top + y, rgba);
        for (int c = 0; c < 3; c++) block.rgb[c][i] = rgba[c];
        mask.coverage[i] = rgba[3], mask.inside[i] = 1;
      }
    }
  }
};

}  // namespace diffbmp
