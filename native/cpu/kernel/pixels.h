// Part of kernels.cpp: what happens to each pixel between the forward and the backward pass.

// One block's RGBA, channel by channel.
using BlockValues = float[4][kBlockPixels];

// Calls whole(i, pixel) for each of the block's lines that lies on the canvas, or single(i, pixel) for each of its
// pixels that does. `i` is the index in the block, and `pixel` that in the canvas.
template <class Whole, class Single>
DIFFBMP_INLINE void forPixels(const Pass& pass, const Tile& tile, int block, Whole whole, Single single) {
  const int left = tile.left + block % 8 * kBlockSide, top = tile.top + block / 8 * kBlockSide;
  for (int y = 0; y < kBlockSide && top + y < pass.height; y++) {
    const size_t first = size_t(top + y) * pass.width + left;
    if (left + kBlockSide <= pass.width) {
      whole(y * kBlockSide, first);
    } else {
      for (int x = 0; left + x < pass.width; x++) single(y * kBlockSide + x, first + x);
    }
  }
}

DIFFBMP_INLINE void readBlock(const Pass& pass, const Tile& tile, int block, BlockValues& to) {
  const float* from = pass.byImage;
  for (int i = 0; i < kBlockPixels; i += kLanes) {
    for (int c = 0; c < 4; c++) store(to[c] + i, F(0.0f));
  }
  forPixels(
      pass, tile, block, [&](int i, size_t pixel) { transpose(from + pixel * 4, 4, to[0] + i, kBlockPixels); },
      [&](int i, size_t pixel) {
        for (int c = 0; c < 4; c++) to[c][i] = from[pixel * 4 + c];
      });
}

DIFFBMP_INLINE void writeBlock(const Pass& pass, const Tile& tile, int block, const BlockValues& from) {
  float* to = pass.output;
  forPixels(
      pass, tile, block, [&](int i, size_t pixel) { transpose(from[0] + i, kBlockPixels, to + pixel * 4, 4); },
      [&](int i, size_t pixel) {
        for (int c = 0; c < 4; c++) to[pixel * 4 + c] = from[c][i];
      });
}

DIFFBMP_INLINE void fillNoise(const Pass& pass, const Tile& tile, int block, BlockValues& noise) {
  const uint32_t left = tile.left + block % 8 * kBlockSide, top = tile.top + block / 8 * kBlockSide;
  for (uint32_t i = 0; i < kBlockPixels; i++) {
    const uint32_t pixel = (top + i / kBlockSide) * pass.width + left + i % kBlockSide;
    for (int c = 0; c < 3; c++) noise[c][i] = noiseAt(pass.background.seed, pixel, c);
  }
}

// Adds the background, writes the output, and turns each pixel's state from a Blend into an Upstream. Most steps are
// `Plain`: a squared error over a colour, with nothing to read besides the target. Those write the guide, or nothing.
template <bool Plain, bool Guides = false>
LossSums<float> finishPixels(const Pass& pass, const Tile& tile, TileState& state) {
  alignas(64) BlockValues backgrounds, output, byImage;
  for (int c = 0; c < 3; c++) {
    for (float& value : backgrounds[c]) value = pass.background.color[c];
  }
  const PixelLoss loss = pass.loss;
  const bool given = !Plain && pass.byImage, written = Plain ? Guides : pass.output != nullptr;
  const bool guides = Plain ? Guides : written && pass.guides, survey = !Guides && pass.survey;
  const TargetBlock* targets = pass.target ? pass.target + size_t(tile.index) * kTileBlocks : nullptr;
  const MaskBlock* masks = !targets || isUniform(pass, tile) ? nullptr : pass.masks + size_t(tile.index) * kTileBlocks;
  LossSums<F> sums{0.0f, 0.0f, {0.0f, 0.0f, 0.0f}, 0.0f};

  for (uint64_t blocks = tile.blocks; blocks;) {
    const int block = takeBlock(blocks);
    if (!Plain && pass.background.noisy) fillNoise(pass, tile, block, backgrounds);
    if (given) readBlock(pass, tile, block, byImage);

    for (int i = 0; i < kBlockPixels; i += kLanes) {
      const int vector = (block * kBlockPixels + i) / kLanes;
      const F background[3] = {load(backgrounds[0] + i), load(backgrounds[1] + i), load(backgrounds[2] + i)};
      F rgba[4], byRgba[4] = {0.0f, 0.0f, 0.0f, 0.0f};
      finishBlend(state.pixels[vector].blend, background, rgba);
      if (Plain || targets) {
        const TargetBlock& target = targets[block];
        const F wanted[3] = {load(target.rgb[0] + i), load(target.rgb[1] + i), load(target.rgb[2] + i)};
        const F weight = masks ? load(masks[block].weight + i) : F(1.0f);
        for (int c = 0; c < 3; c++) rgba[c] = rgba[c] - wanted[c];
        const F inside = masks ? load(masks[block].inside + i) : F(1.0f);
        rgba[3] = (rgba[3] - (masks ? load(masks[block].coverage + i) : F(1.0f))) * inside;
        addLoss<Plain>(sums, loss, rgba, weight, inside, byRgba);
        if (guides) guidePixel(rgba, wanted, weight, loss.coverage, pass.overshoot);
        if (survey) state.weight[vector] = weight;
      }
      if (given) {
        for (int c = 0; c < 4; c++) byRgba[c] = mulAdd(load(byImage[c] + i), F(pass.byImageScale), byRgba[c]);
      }
      state.pixels[vector].upstream = startUpstream(byRgba, background);
      for (int c = 0; survey && c < 3; c++) state.colorBehind[vector][c] = background[c];
      for (int c = 0; written && c < 4; c++) store(output[c] + i, rgba[c]);
    }
    if (written) writeBlock(pass, tile, block, output);
  }

  const F eight[8] = {
      sums.loss, sums.squaredError, sums.bareError[0], sums.bareError[1], sums.bareError[2], sums.bareSquared, 0.0f,
      0.0f};
  float totals[8];
  storeSums(totals, eight), storeSums(totals + 4, eight + 4);
  return {totals[0], totals[1], {totals[2], totals[3], totals[4]}, totals[5]};
}
