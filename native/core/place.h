// One stamp, made ready for sampling on a canvas.
#pragma once

#include "rows.h"
#include "texture.h"

namespace diffbmp {

constexpr float kMaxTexelsPerPixel = 1.41f;
// A map that covers less area than this draws nothing.
constexpr float kLeastDeterminant = 1e-6f;

// Pixels. `right` and `bottom` are exclusive.
struct Box {
  int left, top, right, bottom;

  DIFFBMP_INLINE bool empty() const { return left >= right; }
};

struct Placed {
  // The centre, in pixels.
  float x, y;
  // An offset (dx, dy) from the centre lands on texel s = sx·dx + sy·dy + centreS(), and likewise t.
  float sx, sy, tx, ty;
  // Opacity and gain are divided by 255, since texels are sampled as 0..255.
  float opacity;
  float bias[3], gain[3];
  // Of `level`, in the list of all levels.
  int levelIndex;
  Level level;
  // The pixels that it can reach, within the canvas. All zeros if none.
  Box box;
  bool colored, frozen;

  // Positions count from the first texel of the border.
  DIFFBMP_INLINE float centreS() const { return 0.5f * float(level.width - 1) + kBorder; }
  DIFFBMP_INLINE float centreT() const { return 0.5f * float(level.height - 1) + kBorder; }
};

DIFFBMP_INLINE Placed place(const StampRow& row, const Texture* textures, const Level* levels, int width, int height) {
  const Texture texture = textures[int(row.texture)];
  const float determinant = row.a * row.d - row.b * row.c;
  Placed stamp{};
  stamp.colored = texture.colored, stamp.frozen = row.frozen != 0;
  if (!(absOf(determinant) >= kLeastDeterminant)) return stamp;
  const float half = 0.5f / determinant;
  const float ux = row.d * half, uy = -row.c * half, vx = -row.b * half, vy = row.a * half;

  // Take the finest level that is not too fine along either axis: a bisection with no branch to guess.
  const int widest = int(atMost(kMaxTexelsPerPixel / sqrtf(ux * ux + uy * uy), 1e6f));
  const int tallest = int(atMost(kMaxTexelsPerPixel / sqrtf(vx * vx + vy * vy), 1e6f));
  int index = texture.firstLevel;
  for (int left = texture.levelCount; left > 1; left -= left / 2) {
    const Level& level = levels[index + left / 2 - 1];
    index += (int(level.width > widest) | int(level.height > tallest)) * (left / 2);
  }

  stamp.levelIndex = index;
  stamp.level = levels[index];
  const float across = float(stamp.level.width), down = float(stamp.level.height);
  stamp.x = row.x, stamp.y = row.y;
  stamp.sx = ux * across, stamp.sy = uy * across, stamp.tx = vx * down, stamp.ty = vy * down;
  stamp.opacity = row.opacity / 255;
  for (int c = 0; c < 3; c++) stamp.bias[c] = row.bias[c], stamp.gain[c] = row.gain[c] / 255;

  // The mask fades to nothing half a texel beyond the primitive's edge.
  const float reachU = 1 + 1 / across, reachV = 1 + 1 / down;
  const float reachX = absOf(row.a) * reachU + absOf(row.c) * reachV;
  const float reachY = absOf(row.b) * reachU + absOf(row.d) * reachV;
  const Box box{int(ceilf(clampTo(row.x - reachX - 0.5f, 0, float(width)))),
                int(ceilf(clampTo(row.y - reachY - 0.5f, 0, float(height)))),
                int(clampTo(row.x + reachX + 0.5f, 0, float(width))),
                int(clampTo(row.y + reachY + 0.5f, 0, float(height)))};
  if (box.left < box.right && box.top < box.bottom) stamp.box = box;
  return stamp;
}

}  // namespace diffbmp
