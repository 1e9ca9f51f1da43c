// From a stamp's gradient to its change. daemon/render/backend/reference/adam.ts is the plain form, and has the
// reasons.
#pragma once

#include "stamp.h"

namespace diffbmp {

constexpr float kLogitMargin = 1e-4f, kMostAspect = 6;

DIFFBMP_INLINE void turn(float (&values)[kParameters], float cos, float sin) {
  const float x = values[kX], y = values[kY];
  values[kX] = cos * x - sin * y, values[kY] = sin * x + cos * y;
}

// Takes the gradient into the stamp's running products, and gives the correlations below the diagonal.
DIFFBMP_INLINE void findCorrelations(Record& stamp, const Move& move, const float (&gradient)[kParameters],
                                     float (&matrix)[kPose][kPose]) {
  const float trust = move.decorrelation * stamp.age / (stamp.age + move.youth);
  float inverseRoots[kPose];
  for (int i = 0, at = 0; i < kPose; i++) {
    for (int j = 0; j <= i; j++, at++)
      matrix[i][j] = stamp.products[at] =
          move.beta3 * stamp.products[at] + (1 - move.beta3) * gradient[i] * gradient[j];
  }
  for (int i = 0; i < kPose; i++) inverseRoots[i] = 1 / (sqrtf(atLeast(matrix[i][i], 0.0f)) + move.epsilon);
  for (int i = 0; i < kPose; i++) {
    // Products too small for a float could otherwise pass for more than a full correlation.
    for (int j = 0; j < i; j++) matrix[i][j] = trust * clampTo(matrix[i][j] * inverseRoots[i] * inverseRoots[j], -1, 1);
    matrix[i][i] = 1;
  }
}

// Solves for the pose's part of `values` in place, from the lower half of a symmetric matrix.
DIFFBMP_INLINE void solve(float (&matrix)[kPose][kPose], float (&values)[kParameters]) {
  float inverses[kPose];
  for (int k = 0; k < kPose; k++) {
    inverses[k] = 1 / matrix[k][k];
    for (int i = k + 1; i < kPose; i++) {
      const float times = matrix[i][k] * inverses[k];
      for (int j = k + 1; j <= i; j++) matrix[i][j] -= times * matrix[j][k];
      values[i] -= times * values[k];
    }
  }
  for (int k = kPose - 1; k >= 0; k--) {
    for (int j = k + 1; j < kPose; j++) values[k] -= matrix[j][k] * values[j];
    values[k] *= inverses[k];
  }
}

// Turns `values` from the stamp's gradient into its change.
DIFFBMP_INLINE void adam(Record& stamp, const Move& move, const Bounds& bounds, float (&values)[kParameters]) {
  const bool decorrelates = move.decorrelation != 0;
  float cos = 1, sin = 0;
  if (decorrelates) {
    cosAndSin(stamp.values[kAngle], cos, sin);
    turn(values, cos, -sin);
    for (int k = 0; k < kPose; k++) values[k] *= bounds.free[k];
    if (bounds.size.low == bounds.size.high) values[kSize] = 0;
    if (bounds.angle.low == bounds.angle.high) values[kAngle] = 0;
  }
  const float beta1 = move.beta1, beta2 = move.beta2, epsilon = move.epsilon;
  stamp.age += 1;
  stamp.meanWeight = beta1 * stamp.meanWeight + (1 - beta1);
  stamp.squareWeight = beta2 * stamp.squareWeight + (1 - beta2);
  const float stepScale = -stamp.stepScale / stamp.meanWeight, squareScale = 1 / stamp.squareWeight;
  float correlations[kPose][kPose] = {};
  if (decorrelates) findCorrelations(stamp, move, values, correlations);
  for (int k = 0; k < kParameters; k++) {
    stamp.means[k] = beta1 * stamp.means[k] + (1 - beta1) * values[k];
    stamp.squares[k] = beta2 * stamp.squares[k] + (1 - beta2) * values[k] * values[k];
    values[k] = stamp.means[k] / (sqrtf(stamp.squares[k] * squareScale) + epsilon);
  }
  if (decorrelates) solve(correlations, values);
  for (int k = 0; k < kParameters; k++) values[k] *= stepScale * move.rates[k];

  if (move.unitSize != 0) {
    const float root = sqrtf(stamp.values[kSize] / move.unitSize), fourthRoot = sqrtf(root);
    const float inverse = 1 / root, turning = inverse / fourthRoot;
    for (int k = 0; k < kParameters; k++) {
      values[k] *= k < kSize ? root : k == kSize ? fourthRoot : k < kAlpha ? turning : inverse;
    }
  }
  if (!decorrelates) return;
  const float length = sqrtf(clampTo(stamp.style.aspect * stamp.values[kStretch], 1 / kMostAspect, kMostAspect));
  values[kX] *= length, values[kY] /= length;
  turn(values, cos, sin);
}

// The same, where the colour, and the opacity's place between its limits, move as logits.
DIFFBMP_INLINE void adamOnLogits(Record& stamp, const Move& move, const Bounds& bounds, float (&values)[kParameters]) {
  const Range opacity = bounds.opacity;
  const float span = opacity.high - opacity.low;
  float shares[4];
  for (int k = 0; k < 4; k++) {
    const float share = k > 0 ? stamp.values[kAlpha + k] : span > 0 ? (stamp.values[kAlpha] - opacity.low) / span : 1;
    shares[k] = clampTo(share, kLogitMargin, 1 - kLogitMargin);
    values[kAlpha + k] *= shares[k] * (1 - shares[k]);
  }
  adam(stamp, move, bounds, values);
  for (int k = 0; k < 4; k++) {
    values[kAlpha + k] = shares[k] / (shares[k] + (1 - shares[k]) * expf(-values[kAlpha + k])) - shares[k];
  }
  values[kAlpha] *= span;
}

}  // namespace diffbmp
