// The slopes of the penalties on motifs. daemon/render/backend/reference/penalties.ts is the plain form.
#pragma once

#include "stamp.h"

namespace diffbmp {

// Where a motif is in this step. Its neighbours read this while its record changes.
struct Place {
  float x, y, size;
  // Times the size. `mirror` is −1 if it is flipped, and otherwise 1.
  float cos, sin, mirror;
  // The last in which a stamp named it.
  uint32_t step;
};

// The penalties, with their arrays where the stamps are.
struct Penalizer : PenaltyNumbers {
  const Motif* motifs;
  Place* places;
  int motifCount;
  // Counted from 1.
  uint32_t step;
  // `clearance` may be null.
  const float *discs, *clearance;
  // Motif k's neighbours run from starts[k] to starts[k + 1].
  const int32_t *starts, *neighbours;

  // The index of the stamp's motif, or −1.
  DIFFBMP_INLINE int motifOf(const Record& stamp) const {
    return stamp.motif >= 1 && stamp.motif <= float(motifCount) ? int(stamp.motif) - 1 : -1;
  }

  DIFFBMP_INLINE void addSlopes(const Record& stamp, float (&slopes)[kParameters]) const {
    const int index = motifOf(stamp);
    if (index < 0) {
      slopes[kSize] += shrink;
      return;
    }
    const Motif& motif = motifs[index];
    const Place place = places[index];
    slopes[kSize] += motif.spring * (place.size - motif.restSize);
    addColor(motif, stamp, slopes);
    for (int k = 0; k < int(motif.discCount); k++) {
      const Offset disc = discOf(motif, place, k);
      if (clearance) addKeepOut(motif, place, disc, slopes);
      addRepulsion(index, place, disc, slopes);
    }
  }

 private:
  struct Offset {
    float x, y;
  };

  DIFFBMP_INLINE Offset discOf(const Motif& motif, const Place& place, int k) const {
    const float* disc = discs + 2 * (int(motif.firstDisc) + k);
    const float across = place.mirror * disc[0];
    return {place.cos * across - place.sin * disc[1], place.sin * across + place.cos * disc[1]};
  }

  static DIFFBMP_INLINE float lumaOf(const float* color) {
    return 0.299f * color[0] + 0.587f * color[1] + 0.114f * color[2];
  }

  DIFFBMP_INLINE void addColor(const Motif& motif, const Record& stamp, float (&slopes)[kParameters]) const {
    const float *color = stamp.values + kColor, size = stamp.values[kSize];
    const float luma = lumaOf(color), lighter = luma - lumaOf(motif.color);
    const float excess = luma - atLeast(atMost(luma, motif.lightest), motif.darkest);
    for (int c = 0; c < 3; c++) {
      const float slope = leaning * lighter + hue * (color[c] - motif.color[c] - lighter) + contrast * excess;
      slopes[kColor + c] += motif.stiffness * size * size * slope;
    }
  }

  DIFFBMP_INLINE float clearanceAt(float column, float line) const {
    return clearance[int(clampTo(line, 0, float(height - 1))) * width + int(clampTo(column, 0, float(width - 1)))];
  }

  DIFFBMP_INLINE void addKeepOut(const Motif& motif, const Place& place, Offset disc,
                                 float (&slopes)[kParameters]) const {
    const float column = (place.x + disc.x) / pitch, line = (place.y + disc.y) / pitch;
    const float force = keepOut * (place.size * motif.radius - clearanceAt(column, line));
    if (force <= 0) return;
    slopes[kX] -= force * (clearanceAt(column + 1, line) - clearanceAt(column - 1, line)) / (2 * pitch);
    slopes[kY] -= force * (clearanceAt(column, line + 1) - clearanceAt(column, line - 1)) / (2 * pitch);
    slopes[kSize] += force * motif.radius;
  }

  DIFFBMP_INLINE void addRepulsion(int index, const Place& place, Offset disc, float (&slopes)[kParameters]) const {
    const float radius = motifs[index].repellingRadius;
    float depths = 0, x = 0, y = 0;
    for (int n = starts[index]; n < starts[index + 1]; n++) {
      const Motif& other = motifs[neighbours[n]];
      const Place& theirs = places[neighbours[n]];
      if (theirs.step != step) continue;
      const float radii = place.size * radius + theirs.size * other.repellingRadius;
      for (int k = 0; k < int(other.discCount); k++) {
        const Offset theirDisc = discOf(other, theirs, k);
        const float dx = place.x - theirs.x + disc.x - theirDisc.x, dy = place.y - theirs.y + disc.y - theirDisc.y;
        // Most pairs do not touch, but a branch on that could not be predicted.
        const float distance = sqrtf(dx * dx + dy * dy) + 1e-6f, depth = atLeast(radii - distance, 0.0f);
        const float share = depth / distance;
        depths += depth, x += share * dx, y += share * dy;
      }
    }
    slopes[kX] -= repel * x;
    slopes[kY] -= repel * y;
    slopes[kAngle] -= repel * (disc.x * y - disc.y * x) * kDegree;
    slopes[kSize] += repel * (depths * radius - (disc.x * x + disc.y * y) / place.size);
  }
};

// One for each stamp, before any of them moves.
struct Locate {
  Penalizer penalizer;
  const Record* stamps;

  DIFFBMP_INLINE void operator()(int index) const {
    const Record& stamp = stamps[index];
    const float* values = stamp.values;
    const int motif = penalizer.motifOf(stamp);
    if (motif < 0) return;
    float cos, sin;
    cosAndSin(values[kAngle], cos, sin);
    const float size = values[kSize];
    penalizer.places[motif] = {values[kX], values[kY],         size,          size * cos,
                               size * sin, 1 - 2 * stamp.flip, penalizer.step};
  }
};

}  // namespace diffbmp
