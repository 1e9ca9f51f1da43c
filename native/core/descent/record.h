// A stamp while it is fitted. It mirrors daemon/render/backend/record.ts, which explains each field.
#pragma once

#include "../lane.h"

namespace diffbmp {

enum Parameter { kX, kY, kSize, kAngle, kStretch, kAlpha, kColor, kParameters = kColor + 3 };
constexpr int kPose = 4;
enum State { kLoose, kAnchored, kFrozen, kFaint };

struct Style {
  float primitive, aspect, axis, texture;
  float bias, biasShare, gain, gainShare;
  float reach, takesSwatch;
  float shadowTexture, shadowOpacity, shadowX, shadowY, shadowWidth, shadowHeight;
};

struct Record {
  float values[kParameters];
  float worth, stepScale, age, flip, region, state, swatch, motif;
  Style style;
  float means[kParameters], meanWeight, squares[kParameters], squareWeight;
  float products[kPose * (kPose + 1) / 2];
};

// What a new stamp of one primitive starts from.
struct Prototype {
  Style style;
  float color[3], unused;
};

constexpr int kRecordFloats = 63, kPrototypeFloats = 20;
static_assert(sizeof(Record) == kRecordFloats * sizeof(float) && sizeof(Prototype) == kPrototypeFloats * sizeof(float));

}  // namespace diffbmp
