#include "mips.h"

#include "filters.h"

namespace diffbmp::pixels {
namespace {

constexpr int kLevelsPerOctave = 3;

uint8_t toByte(float value) { return uint8_t(int(clampTo(value, 0, 255) + 0.5f)); }

template <int Channels>
void writeMask(const Image<Channels>& image, double blur, const BlankLevel& level) {
  const size_t count = size_t(level.width) * level.height;
  const auto write = [=](const float* values, size_t stride) {
    uint8_t* __restrict const texels = level.texels;
    for (size_t i = 0; i < count; i++) texels[4 * i + 3] = toByte(values[i * stride]);
  };
  if (blur <= 0) return write(&image.values[Channels - 1], Channels);
  Image<1> mask(level.width, level.height);
  for (size_t i = 0; i < count; i++) mask.values[i] = image.values[i * Channels + Channels - 1];
  write(blurred(mask, blur * std::max(level.width, level.height)).values.data(), 1);
}

// Where the mask is nearly empty, the colour comes from the next coarser level.
void writeColors(const Image<4>& image, const BlankLevel& level, const BlankLevel* coarser) {
  std::vector<int> columns(coarser ? level.width : 0);
  for (size_t x = 0; x < columns.size(); x++) columns[x] = int((x + 0.5) * coarser->width / level.width);
  const float* from = image.values.data();
  uint8_t* to = level.texels;
  for (int y = 0; y < level.height; y++) {
    const size_t line = coarser ? size_t((y + 0.5) * coarser->height / level.height) * coarser->width : 0;
    for (int x = 0; x < level.width; x++, from += 4, to += 4) {
      if (coarser && from[3] < 4) {
        std::copy_n(coarser->texels + (line + columns[x]) * 4, 3, to);
      } else {
        const float scale = 255 / from[3];
        for (int c = 0; c < 3; c++) to[c] = toByte(scale * from[c]);
      }
    }
  }
}

template <int Channels>
void build(const SourceLevel& picture, double blur, const std::vector<BlankLevel>& levels) {
  std::vector<Image<Channels>> images;
  images.reserve(levels.size());
  images.push_back(resized<Channels>(picture, levels[0].width, levels[0].height));
  for (int k = 1; k < int(levels.size()); k++)
    images.push_back(resized(images[std::max(0, k - kLevelsPerOctave)], levels[k].width, levels[k].height));
  for (size_t k = levels.size(); k-- > 0;) {
    writeMask(images[k], blur, levels[k]);
    if constexpr (Channels == 4) writeColors(images[k], levels[k], k + 1 < levels.size() ? &levels[k + 1] : nullptr);
  }
}

}  // namespace

void buildMips(const SourceLevel& picture, bool colored, double blur, const std::vector<BlankLevel>& levels) {
  (colored ? build<4> : build<1>)(picture, blur, levels);
}

}  // namespace diffbmp::pixels
