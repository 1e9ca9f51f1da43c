// Part of kernels.cpp: the forward pass through windows (see window_set.h).

// The cells under a tile's pixels, by vector: the mask's, and then any colour's.
template <bool Colored>
struct Cells {
  I channels[kTileVectors][Colored ? 4 : 1];
  // The pixels' positions within them. Wide lanes find these again, which costs less than storing them.
  F s[kWide ? 1 : kTileVectors], t[kWide ? 1 : kTileVectors];
};

// Looks up the cells of all blocks, and returns those that have ink.
template <bool Colored>
DIFFBMP_INLINE uint64_t findCells(const Placed& stamp, const Footprint& footprint, Cells<Colored>& cells) {
  const Windows windows = *footprint.windows;
  const WithinBlock within(stamp);
  uint64_t inked = 0;
  for (uint64_t blocks = footprint.blocks; blocks;) {
    const int block = takeBlock(blocks);
    const uint8_t* bytes = windows.bytes + uint32_t(footprint.window[block]);
    const Window window = loadWindow(bytes);
    const size_t first = size_t(block) * kBlockVectors;
    I any{}, corners[kBlockVectors];
    for (int part = 0; part < kBlockVectors; part++) {
      const F s = within.s[part] + F(footprint.s[block]), t = within.t[part] + F(footprint.t[block]);
      const F column = floorOf(s), line = floorOf(t);
      corners[part] = cornersOf(column, line);
      const I mask = cellsIn(window, corners[part]);
      cells.channels[first + part][0] = mask;
      if constexpr (!kWide) cells.s[first + part] = s - column, cells.t[first + part] = t - line;
      any = any | mask;
    }
    if constexpr (Colored) {
      for (int c = 1; c < 4; c++) {
        const Window channel = loadWindow(bytes + c * windows.channelBytes());
        for (int part = 0; part < kBlockVectors; part++)
          cells.channels[first + part][c] = cellsIn(channel, corners[part]);
      }
    }
    inked |= uint64_t(anyBits(any)) << block;
  }
  return inked;
}

// Two short loops keep the processor busier than one long one.
template <bool KeepHits, bool Colored>
DIFFBMP_INLINE void blendFromWindows(const Placed& stamp, const Footprint& footprint, TileState& state,
                                     HitCursor& cursor) {
  Cells<Colored> cells;
  uint64_t inked = findCells(stamp, footprint, cells);

  const Paint<F> paint(stamp);
  const WithinBlock within(stamp);
  const auto fractionOf = [](F position) { return position - floorOf(position); };
  [[maybe_unused]] auto* hit = reinterpret_cast<Hit<Colored>*>(cursor.floats);
  [[maybe_unused]] uint8_t* hitBlock = cursor.blocks;
  while (inked) {
    const size_t block = takeBlock(inked), first = block * kBlockVectors;
    PixelState* pixels = state.pixels + first;
    for (int part = 0; part < kBlockVectors; part++) {
      const I* own = cells.channels[first + part];
      const F s = kWide ? fractionOf(within.s[part] + F(footprint.s[block])) : cells.s[first + part];
      const F t = kWide ? fractionOf(within.t[part] + F(footprint.t[block])) : cells.t[first + part];
      Blend<F>& pixel = pixels[part].blend;
      // Each texel is made whole, in one place: otherwise GCC also writes it to the stack.
      if constexpr (Colored) {
        const Texel<F, true> texel{sampleCell(own[0], s, t),
                                   {sampleCell(own[1], s, t), sampleCell(own[2], s, t), sampleCell(own[3], s, t)}};
        if constexpr (KeepHits) keepHit(*hit++, texel, pixel.transmittance);
        blendBehind(pixel, paint, texel);
      } else {
        const Texel<F, false> texel{sampleCell(own[0], s, t)};
        if constexpr (KeepHits) keepHit(*hit++, texel, pixel.transmittance);
        blendBehind(pixel, paint, texel);
      }
    }
    if constexpr (KeepHits) {
      *hitBlock++ = uint8_t(block);
    } else {
      state.closeIfOpaque(int(block));
    }
  }
  if constexpr (KeepHits) cursor = {reinterpret_cast<F*>(hit), hitBlock};
}
