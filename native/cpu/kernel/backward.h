// Part of kernels.cpp: one stamp's hits on a tile, taken off the stack and added up.

// Calls use(hit, vector, above) for each vector of each of the blocks. `above` is the block's first in the same
// columns.
template <class Hit, class Use>
DIFFBMP_INLINE void forHits(Hit* hits, const uint8_t* blocks, int count, Use use) {
  for (int k = 0; k < count; k++) {
    const size_t first = size_t(blocks[k]) * kBlockVectors;
    for (size_t part = 0; part < kBlockVectors; part++) use(*hits++, first + part, first + part % kVectorsAcross);
  }
}

template <bool Colored, bool Survey>
DIFFBMP_INLINE void sumHits(const Tile& tile, const Placed& stamp, VisitHits counts, TileState& state,
                            HitCursor& cursor, TileSums& out) {
  const Paint<F> paint(stamp);
  F sums[kSumCount];
  for (F& sum : sums) sum = 0.0f;

  if (!Colored && counts.solid) {
    cursor.floats -= counts.solidVectors;
    const F* transmittance = cursor.floats;
    for (uint64_t blocks = counts.solid; blocks;) {
      const int first = takeBlock(blocks) * kBlockVectors;
      for (int vector = first; vector < first + kBlockVectors; vector++, transmittance++) {
        if constexpr (Survey)
          addContrast(sums, state.colorBehind[vector], paint, solidTexel(), *transmittance, state.weight[vector]);
        addPaintGradient(sums, state.pixels[vector].upstream, paint, solidTexel(), *transmittance);
      }
    }
  }

  const int count = counts.sampled;
  cursor.floats -= count * kBlockVectors * hitFloats(Colored);
  cursor.blocks -= count;
  auto* hits = reinterpret_cast<Hit<Colored>*>(cursor.floats);
  const auto addPosition = [&](ByPosition<F> by, size_t vector, size_t above) {
    addPositionGradient(sums, by, load(kOffsets.pixelX + above * kLanes), load(kOffsets.pixelY + vector * kLanes));
  };
  // With narrower lanes the sums would not fit in the registers in one loop. There the first leaves the second its
  // input in place of the slopes.
  forHits(hits, cursor.blocks, count, [&](Hit<Colored>& hit, size_t vector, [[maybe_unused]] size_t above) {
    if constexpr (Survey)
      addContrast(sums, state.colorBehind[vector], paint, hit.texel, hit.transmittance, state.weight[vector]);
    const ByPosition<F> by = addPaintGradient(sums, state.pixels[vector].upstream, paint, hit.texel, hit.transmittance);
    if constexpr (kWide) {
      addPosition(by, vector, above);
    } else {
      hit.texel.mask.slopeS = by.s, hit.texel.mask.slopeT = by.t;
    }
  });
  forHits(hits, cursor.blocks, kWide ? 0 : count, [&](const Hit<Colored>& hit, size_t vector, size_t above) {
    addPosition({hit.texel.mask.slopeS, hit.texel.mask.slopeT}, vector, above);
  });
  // So far the offsets have counted from the tile's first pixel.
  const F left = float(tile.left) + 0.5f - stamp.x, top = float(tile.top) + 0.5f - stamp.y;
  sums[kBySx] = mulAdd(sums[kByS], left, sums[kBySx]), sums[kBySy] = mulAdd(sums[kByS], top, sums[kBySy]);
  sums[kByTx] = mulAdd(sums[kByT], left, sums[kByTx]), sums[kByTy] = mulAdd(sums[kByT], top, sums[kByTy]);
  storeSums(out.values, sums);
  storeSums(out.values + 4, sums + 4);
  storeSums(out.values + 8, sums + 8);
  if constexpr (Colored) storeSums(out.values + kByGain, sums + kByGain);
}

DIFFBMP_INLINE void backwardStamp(const Pass& pass, const Tile& tile, const Placed& stamp, VisitHits counts,
                                  TileState& state, HitCursor& cursor, TileSums& out) {
  out = {};
  if (counts.sampled == 0 && !counts.solid) return;
  if (stamp.colored) {
    if (pass.survey) return sumHits<true, true>(tile, stamp, counts, state, cursor, out);
    return sumHits<true, false>(tile, stamp, counts, state, cursor, out);
  }
  if (pass.survey) return sumHits<false, true>(tile, stamp, counts, state, cursor, out);
  sumHits<false, false>(tile, stamp, counts, state, cursor, out);
}
