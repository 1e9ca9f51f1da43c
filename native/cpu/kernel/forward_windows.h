// Part of kernels.cpp: the forward pass through windows (see window_set.h).

// One vector's pixels in a level: the cells under them, and their positions within those.
template <bool Colored>
struct Cells {
  I mask;
  F s, t;
};

template <>
struct Cells<true> : Cells<false> {
  I color[3];
};

// Looks up the cells of all blocks, and lists those that have ink. Returns how many do.
template <bool Colored>
DIFFBMP_INLINE int findCells(const Placed& stamp, const Footprint& footprint, Cells<Colored>* cells, uint8_t* inked) {
  const Windows windows = *footprint.windows;
  const WithinBlock within(stamp);
  int count = 0;
  for (uint64_t blocks = footprint.blocks; blocks;) {
    const int block = takeBlock(blocks);
    const uint8_t* bytes = windows.bytes + uint32_t(footprint.window[block]);
    const Window window = loadWindow(bytes);
    Cells<Colored>* own = cells + block * kBlockVectors;
    I any{}, corners[kBlockVectors];
    for (int part = 0; part < kBlockVectors; part++) {
      const F s = within.s[part] + F(footprint.s[block]), t = within.t[part] + F(footprint.t[block]);
      const F column = floorOf(s), line = floorOf(t);
      corners[part] = cornersOf(column, line);
      const I mask = cellsIn(window, corners[part]);
      own[part].mask = mask, own[part].s = s - column, own[part].t = t - line;
      any = any | mask;
    }
    if constexpr (Colored) {
      for (int c = 0; c < 3; c++) {
        const Window channel = loadWindow(bytes + (c + 1) * windows.channelBytes());
        for (int part = 0; part < kBlockVectors; part++) own[part].color[c] = cellsIn(channel, corners[part]);
      }
    }
    inked[count] = uint8_t(block);
    count += anyBits(any);
  }
  return count;
}

// Two short loops keep the processor busier than one long one.
template <bool KeepHits, bool Colored>
DIFFBMP_INLINE void blendFromWindows(const Placed& stamp, const Footprint& footprint, TileState& state,
                                     HitCursor& cursor) {
  Cells<Colored> cells[kTileVectors];
  uint8_t unkept[kTileBlocks];
  uint8_t* const inked = KeepHits ? cursor.blocks : unkept;
  const int count = findCells(stamp, footprint, cells, inked);

  const Paint<F> paint(stamp);
  [[maybe_unused]] auto* hit = reinterpret_cast<Hit<Colored>*>(cursor.floats);
  for (int k = 0; k < count; k++) {
    const size_t first = size_t(inked[k]) * kBlockVectors;
    const Cells<Colored>* own = cells + first;
    PixelState* pixels = state.pixels + first;
    for (int part = 0; part < kBlockVectors; part++) {
      const F s = own[part].s, t = own[part].t;
      Blend<F>& pixel = pixels[part].blend;
      // Each texel is made whole, in one place: otherwise GCC also writes it to the stack.
      if constexpr (Colored) {
        const Texel<F, true> texel{sampleCell(own[part].mask, s, t),
                                   {sampleCell(own[part].color[0], s, t), sampleCell(own[part].color[1], s, t),
                                    sampleCell(own[part].color[2], s, t)}};
        if constexpr (KeepHits) keepHit(*hit++, texel, pixel.transmittance);
        blendBehind(pixel, paint, texel);
      } else {
        const Texel<F, false> texel{sampleCell(own[part].mask, s, t)};
        if constexpr (KeepHits) keepHit(*hit++, texel, pixel.transmittance);
        blendBehind(pixel, paint, texel);
      }
    }
    if constexpr (!KeepHits) state.closeIfOpaque(inked[k]);
  }
  if constexpr (KeepHits) cursor = {reinterpret_cast<F*>(hit), inked + count};
}
