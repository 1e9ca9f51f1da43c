// Part of kernels.cpp: which of a tile's blocks a stamp reaches, and where in its texture they lie.

struct Footprint {
  // The blocks on which it has to be sampled, and those that lie wholly within a solid part of a plain mask.
  uint64_t blocks, solid;
  // Null if it is sampled through its level's words.
  const Windows* windows;
  // By block: the texel position of its first pixel. With windows, that counts from the corner of the block's own.
  alignas(64) float s[kTileBlocks], t[kTileBlocks];
  alignas(64) int32_t window[kTileBlocks];
};

DIFFBMP_INLINE bool fitsWindows(const Placed& stamp, const Windows& windows) {
  // Three pixels each way must span less than six texels: one more is lost to rounding, and one to the cell's far side.
  return windows.bytes && fabsf(stamp.sx) + fabsf(stamp.sy) < 1.997f && fabsf(stamp.tx) + fabsf(stamp.ty) < 1.997f;
}

// Sets `blocks` to those that the stamp's turned rectangle may touch.
template <bool InWindows>
DIFFBMP_INLINE void locateBlocks(const Placed& stamp, const Tile& tile, Footprint& footprint) {
  const auto blockAt = [](int offset) { return offset < 0 ? 0 : offset >= kTileSide ? 7 : offset / kBlockSide; };
  const int left = blockAt(stamp.box.left - tile.left), right = blockAt(stamp.box.right - 1 - tile.left);
  const int top = blockAt(stamp.box.top - tile.top), bottom = blockAt(stamp.box.bottom - 1 - tile.top);
  const uint64_t columns = ((2u << right) - (1u << left)) * 0x0101010101010101ull;

  const float dx = float(tile.left) + 0.5f - stamp.x, dy = float(tile.top) + 0.5f - stamp.y;
  // A block's middle is 1.5 pixels from its outermost pixels, and the mask ends half a texel beyond the edge.
  const F middleS = 1.5f * (stamp.sx + stamp.sy), middleT = 1.5f * (stamp.tx + stamp.ty);
  const F reachS = 0.5f * float(stamp.level.width + 1) + 1.5f * (fabsf(stamp.sx) + fabsf(stamp.sy));
  const F reachT = 0.5f * float(stamp.level.height + 1) + 1.5f * (fabsf(stamp.tx) + fabsf(stamp.ty));
  const float shift = InWindows ? float(kWindowSide - kBorder) : 0;
  const F centreS = stamp.centreS() + shift, centreT = stamp.centreT() + shift;
  // From a block's first pixel to the lowest of its positions.
  const auto lowest = [](float x, float y) {
    return 3 * (diffbmp::atMost(x, 0.0f) + diffbmp::atMost(y, 0.0f)) - 0.004f;
  };
  [[maybe_unused]] const F lowestS = lowest(stamp.sx, stamp.sy), lowestT = lowest(stamp.tx, stamp.ty);
  const F sx = stamp.sx, sy = stamp.sy, tx = stamp.tx, ty = stamp.ty;
  [[maybe_unused]] const float lastColumn = InWindows ? float(footprint.windows->strips * kWindowSide - 1) : 0;
  [[maybe_unused]] const float lines = InWindows ? float(footprint.windows->lines) : 0;

  uint64_t blocks = 0;
  for (int b = 8 * top / kLanes * kLanes; b < 8 * bottom + 8; b += kLanes) {
    const F x = load(kOffsets.blockX + b) + F(dx), y = load(kOffsets.blockY + b) + F(dy);
    const F offsetS = mulAdd(x, sx, y * sy), offsetT = mulAdd(x, tx, y * ty);
    blocks |= uint64_t(lessBits(absOf(offsetS + middleS), reachS) & lessBits(absOf(offsetT + middleT), reachT)) << b;
    F s = offsetS + centreS, t = offsetT + centreT;
#ifdef DIFFBMP_HAS_WINDOWS
    if constexpr (InWindows) {
      const F column = clampTo(floorOf(s + lowestS), 0, lastColumn);
      const F line = clampTo(floorOf(t + lowestT), 0, lines - kWindowSide);
      const F strip = floorOf(column * F(1.0f / kWindowSide)),
              inFirstStrip = mulAdd(line, F(float(kStripWidth)), column);
      store(footprint.window + b, toInt(mulAdd(strip, F(lines * kStripWidth - kWindowSide), inFirstStrip)));
      s = s - column, t = t - line;
    }
#endif
    store(footprint.s + b, s), store(footprint.t + b, t);
  }
  footprint.blocks = blocks & columns & (~0ull << 8 * top) & (~0ull >> 8 * (7 - bottom)) & tile.blocks;
}

// Drops the blocks whose windows are empty, and sets the solid ones apart.
DIFFBMP_INLINE void sortWindows(Footprint& footprint) {
  const uint8_t* kinds = footprint.windows->kinds;
  uint64_t mixed = 0, solid = 0;
  for (uint64_t blocks = footprint.blocks; blocks;) {
    const int block = takeBlock(blocks);
    const uint64_t kind = kinds[uint32_t(footprint.window[block])];
    mixed |= (kind & kMixedWindow) << block, solid |= (kind / kSolidWindow) << block;
  }
  footprint.blocks = mixed, footprint.solid = solid;
}

// Four channels of several textures do not stay in the nearer caches, as masks do.
DIFFBMP_INLINE void prefetchColored(const Footprint& footprint) {
  const Windows windows = *footprint.windows;
  for (uint64_t blocks = footprint.blocks; blocks;) {
    const uint8_t* bytes = windows.bytes + uint32_t(footprint.window[takeBlock(blocks)]);
    for (int c = 0; c < 4; c++, bytes += windows.channelBytes())
      prefetch(bytes + kStripWidth / 2), prefetch(bytes + 13 * kStripWidth / 2);
  }
}

DIFFBMP_INLINE void findFootprint(const Pass& pass, const Tile& tile, const Placed& stamp, Footprint& footprint) {
  const bool inWindows = kUsesWindows && fitsWindows(stamp, pass.windows[stamp.levelIndex]);
  footprint.windows = inWindows ? pass.windows + stamp.levelIndex : nullptr;
  footprint.solid = 0;
  if (!inWindows) return locateBlocks<false>(stamp, tile, footprint);
  locateBlocks<true>(stamp, tile, footprint);
  // Wide lanes sample a block in about the time that it takes to sort it.
  if (!kWide && footprint.windows->kinds) sortWindows(footprint);
  if (stamp.colored) prefetchColored(footprint);
}
