// Part of kernels.cpp: one stamp blended behind the others on a tile.

// Samples through the level's words. It serves every stamp.
template <bool KeepHits, bool Colored>
DIFFBMP_INLINE void blendGathered(const Placed& stamp, const Footprint& footprint, TileState& state,
                                  HitCursor& cursor) {
  const Paint<F> paint(stamp);
  const Level level = stamp.level;
  const WithinBlock within(stamp);
  auto* hit = reinterpret_cast<Hit<Colored>*>(cursor.floats);
  uint8_t* hitBlock = cursor.blocks;
  for (uint64_t blocks = footprint.blocks; blocks;) {
    const int block = takeBlock(blocks);
    I any{};
    for (int part = 0; part < kBlockVectors; part++) {
      I inked;
      const auto texel = sampleLevel<Colored>(level, within.s[part] + F(footprint.s[block]),
                                              within.t[part] + F(footprint.t[block]), inked);
      Blend<F>& pixel = state.pixels[block * kBlockVectors + part].blend;
      if constexpr (KeepHits) keepHit(hit[part], texel, pixel.transmittance);
      blendBehind(pixel, paint, texel);
      any = any | inked;
    }
    if constexpr (KeepHits) {
      // Always written, and kept only if it has ink: a branch here could not be predicted.
      const bool keep = anyBits(any);
      *hitBlock = uint8_t(block);
      hit += keep * kBlockVectors, hitBlock += keep;
    } else {
      state.closeIfOpaque(block);
    }
  }
  cursor = {reinterpret_cast<F*>(hit), hitBlock};
}

// Here there is nothing to sample, and a hit is only its transmittance.
template <bool KeepHits>
DIFFBMP_INLINE void blendSolid(const Placed& stamp, uint64_t blocks, TileState& state, HitCursor& cursor) {
  const Paint<F> paint(stamp);
  while (blocks) {
    const int block = takeBlock(blocks);
    for (int part = 0; part < kBlockVectors; part++) {
      Blend<F>& pixel = state.pixels[block * kBlockVectors + part].blend;
      if constexpr (KeepHits) *cursor.floats++ = pixel.transmittance;
      blendBehind(pixel, paint, solidTexel());
    }
    if constexpr (!KeepHits) state.closeIfOpaque(block);
  }
}

template <bool KeepHits, bool Colored>
DIFFBMP_INLINE void blendSampled(const Placed& stamp, const Footprint& footprint, TileState& state, HitCursor& cursor) {
#ifdef DIFFBMP_HAS_WINDOWS
  if (footprint.windows) return blendFromWindows<KeepHits, Colored>(stamp, footprint, state, cursor);
#endif
  blendGathered<KeepHits, Colored>(stamp, footprint, state, cursor);
}

template <bool KeepHits>
DIFFBMP_INLINE VisitHits forwardStamp(const Placed& stamp, Footprint& footprint, TileState& state, HitCursor& cursor) {
  const uint8_t* before = cursor.blocks;
  if constexpr (!KeepHits) footprint.blocks &= state.open, footprint.solid &= state.open;
  if (footprint.blocks) {
    if (stamp.colored) {
      blendSampled<KeepHits, true>(stamp, footprint, state, cursor);
    } else {
      blendSampled<KeepHits, false>(stamp, footprint, state, cursor);
    }
  }
  const F* sampled = cursor.floats;
  if (footprint.solid) blendSolid<KeepHits>(stamp, footprint.solid, state, cursor);
  return {footprint.solid, uint32_t(cursor.blocks - before), uint32_t(cursor.floats - sampled)};
}
