// Part of kernels.cpp: a tile's state.

constexpr int kBlockVectors = kBlockPixels / kLanes;
constexpr int kVectorsAcross = kLanes < kBlockSide ? kBlockSide / kLanes : 1;
constexpr int kTileVectors = kTilePixels / kLanes;
// With a block to a vector, arithmetic is cheap and registers are many, so loads and stores set the pace.
constexpr bool kWide = kBlockVectors == 1;

#ifdef DIFFBMP_HAS_WINDOWS
constexpr bool kUsesWindows = true;
#else
constexpr bool kUsesWindows = false;
#endif

// Where things lie within a tile, in pixels from its first.
struct alignas(64) Offsets {
  float pixelX[kTilePixels], pixelY[kTilePixels], blockX[kTileBlocks], blockY[kTileBlocks];

  constexpr Offsets() : pixelX(), pixelY(), blockX(), blockY() {
    for (int i = 0; i < kTilePixels; i++) pixelX[i] = float(columnInTile(i)), pixelY[i] = float(lineInTile(i));
    for (int b = 0; b < kTileBlocks; b++) blockX[b] = pixelX[b * kBlockPixels], blockY[b] = pixelY[b * kBlockPixels];
  }
};
constexpr Offsets kOffsets;

// The backward pass takes over the forward pass's memory, which keeps a tile within the first cache.
union PixelState {
  Blend<F> blend;
  Upstream<F> upstream;
};

// Less than this is below the rounding of a float colour.
constexpr float kLeastLight = 1e-7f;

struct TileState {
  PixelState pixels[kTileVectors];
  // Only in a survey.
  F weight[kTileVectors];
  F colorBehind[kTileVectors][3];
  // The blocks on which a further stamp could show.
  uint64_t open;

  // Behind a block that lets no light through, nothing more is drawn. Gradients need what lies behind, so they go on.
  DIFFBMP_INLINE void closeIfOpaque(int block) {
    F most = pixels[block * kBlockVectors].blend.transmittance;
    for (int part = 1; part < kBlockVectors; part++)
      most = atLeast(pixels[block * kBlockVectors + part].blend.transmittance, most);
    open ^= uint64_t(!lessBits(F(kLeastLight), most)) << block;
  }
};

template <bool Colored>
struct Hit {
  Texel<F, Colored> texel;
  F transmittance;
};
static_assert(sizeof(Hit<false>) == hitFloats(false) * sizeof(F) && sizeof(Hit<true>) == hitFloats(true) * sizeof(F));

// The top of the stack of hits.
struct HitCursor {
  F* floats;
  uint8_t* blocks;
};

DIFFBMP_INLINE void prefetch([[maybe_unused]] const void* address) {
#ifndef _MSC_VER
  __builtin_prefetch(address, 0, 2);
#elif defined(_M_X64)
  _mm_prefetch(static_cast<const char*>(address), _MM_HINT_T1);
#endif
}

// Removes the lowest block from the set and returns it.
DIFFBMP_INLINE int takeBlock(uint64_t& blocks) {
#ifdef _MSC_VER
  unsigned long block;
  _BitScanForward64(&block, blocks);
#else
  const int block = __builtin_ctzll(blocks);
#endif
  blocks &= blocks - 1;
  return int(block);
}
