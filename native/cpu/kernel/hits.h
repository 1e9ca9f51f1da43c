// Part of kernels.cpp: what both ways of sampling a stamp share.

// Keeps a sample for the backward pass. Field by field: GCC copies a whole struct through the stack.
template <bool Colored>
DIFFBMP_INLINE void keepHit(Hit<Colored>& hit, const Texel<F, Colored>& texel, F transmittance) {
  const auto copy = [](Sample<F>& to, const Sample<F>& from) {
    to.value = from.value, to.slopeS = from.slopeS, to.slopeT = from.slopeT;
  };
  copy(hit.texel.mask, texel.mask);
  if constexpr (Colored) {
    for (int c = 0; c < 3; c++) copy(hit.texel.color[c], texel.color[c]);
  }
  hit.transmittance = transmittance;
}

DIFFBMP_INLINE Texel<F, false> solidTexel() { return {{255.0f, 0.0f, 0.0f}}; }

// The texel offsets of a block's pixels from its first.
struct WithinBlock {
  F s[kBlockVectors], t[kBlockVectors];

  DIFFBMP_INLINE explicit WithinBlock(const Placed& stamp) {
    for (int part = 0; part < kBlockVectors; part++) {
      const F x = load(kOffsets.pixelX + part * kLanes), y = load(kOffsets.pixelY + part * kLanes);
      s[part] = mulAdd(x, F(stamp.sx), y * F(stamp.sy));
      t[part] = mulAdd(x, F(stamp.tx), y * F(stamp.ty));
    }
  }
};
