// The tasks of a step. Each is called once for each index, by a thread of the pool or of the card, in any order.
#pragma once

#include "adam.h"
#include "penalties.h"
#include "probes.h"

namespace diffbmp {

// Who is drawn in a step. Each stamp's row is followed by its shadow's if any has one. Probes lie between the stamps.
struct DrawList {
  Limits limits;
  Record *stamps, *probes;
  int stampCount, probeCount, rowsEach;
  float scale;
  StampRow* rows;
  GradientRow* gradients;
  const Stratum* strata;
  int strataCount;

  DIFFBMP_INLINE int rowCount() const { return probeCount + stampCount * rowsEach; }

  DIFFBMP_INLINE int rowOfStamp(int index) const {
    int inFront = 0;
    for (int k = 0; k < strataCount && strata[k].depth <= index; k++) inFront = strata[k].end;
    return inFront + index * rowsEach;
  }

  // By the stamp's parameters.
  DIFFBMP_INLINE void gradientOf(int index, float (&values)[kParameters]) const {
    const int row = rowOfStamp(index);
    GradientRow byRow = gradients[row];
    if (rowsEach > 1) joinShadow(stamps[index].style, gradients[row + 1], byRow);
    chainRule(stamps[index], rows[row], byRow, scale, values);
  }

  DIFFBMP_INLINE int rowOfProbe(int index) const {
    int k = 0;
    while (strata[k].end <= index) k++;
    return index + strata[k].depth * rowsEach;
  }
};

struct WriteRows : DrawList {
  DIFFBMP_INLINE void operator()(int index) const {
    const bool probe = index < probeCount;
    const Record& stamp = probe ? probes[index] : stamps[index - probeCount];
    const StampRow row = rowOf(stamp, limits, scale);
    const int at = probe ? rowOfProbe(index) : rowOfStamp(index - probeCount);
    rows[at] = row;
    if (!probe && rowsEach > 1) rows[at + 1] = shadowRowOf(stamp, row, scale);
  }
};

// Decides whether the stamps, as this step found them, are the best so far.
struct Judge {
  Outcome* outcome;
  double* bestLoss;
  Keep keep;
  float imageLoss;

  DIFFBMP_INLINE void operator()(int) const {
    const double loss = outcome->totals.loss += imageLoss;
    outcome->kept = keep == Keep::kAlways || (keep == Keep::kIfBest && loss <= *bestLoss);
    if (outcome->kept) *bestLoss = loss;
  }
};

// The loss in one stamp's opacity, which is a parabola.
struct Parabola {
  float slope, curvature;

  DIFFBMP_INLINE float gain(float change) const { return -change * (slope + change * curvature); }
};

// One for each stamp, and then one for each site.
struct Appraise : DrawList {
  const Outcome* outcome;
  PixelLoss loss;
  Survey survey;
  int probesPerSite;
  float* scores;

  DIFFBMP_INLINE void operator()(int index) const {
    scores[index] = index < stampCount ? appraise(stamps[index], rowOfStamp(index)) : choose(index - stampCount);
  }

 private:
  DIFFBMP_INLINE Parabola parabolaOf(int row) const {
    const float absolute = (loss.color.l1 + loss.grey.l1) / (2 * sqrtf(float(outcome->totals.squaredError)) + 1e-3f);
    const float stiffness = loss.color.mse + loss.color.huber + loss.grey.mse + loss.grey.huber + absolute;
    // A survey does not measure how bare the ground behind a stamp is, so the coverage loss's part is a guess.
    constexpr float kBareSquared = 0.002f;
    const float shown = gradients[row].weight / (rows[row].opacity * rows[row].opacity + 1e-30f);
    return {gradients[row].opacity,
            (stiffness > 0 ? stiffness : 1) * gradients[row].contrast + loss.coverage * kBareSquared * shown};
  }

  DIFFBMP_INLINE float appraise(Record& stamp, int row) const {
    const float opacity = stamp.values[kAlpha];
    if (stamp.state == float(kFaint)) return parabolaOf(row).gain(opacity);
    Parabola parabola = parabolaOf(row);
    if (rowsEach > 1) parabola.slope += stamp.style.shadowOpacity * gradients[row + 1].opacity;
    const float worth = -parabola.gain(-opacity);
    stamp.worth = stamp.age > 1 ? worth + survey.memory * (stamp.worth - worth) : worth;
    return stamp.state == float(kLoose) && stamp.age + 1 >= survey.grace ? stamp.worth : INFINITY;
  }

  // Makes the site's first probe its best, ready to join the stamps.
  DIFFBMP_INLINE float choose(int site) const {
    const int first = site * probesPerSite;
    int winner = first;
    float best = -INFINITY, opacity = 0;
    for (int k = first; k < first + probesPerSite; k++) {
      const Parabola parabola = parabolaOf(rowOfProbe(k));
      const float ideal = -parabola.slope / (2 * parabola.curvature + 1e-30f);
      const float allowed = clampTo(ideal, limits.opacity.low, limits.opacity.high);
      if (parabola.gain(allowed) > best) best = parabola.gain(allowed), winner = k, opacity = allowed;
    }
    if (winner != first) probes[first] = probes[winner];
    probes[first].values[kAlpha] = atLeast(survey.caution * opacity, limits.opacity.low);
    return best;
  }
};

// Keeps the gradients for the next pass, which adds them to its own.
struct Pull : DrawList {
  float* pulls;

  DIFFBMP_INLINE void operator()(int index) const {
    float values[kParameters];
    gradientOf(index, values);
    for (int k = 0; k < kParameters; k++) pulls[size_t(index) * kParameters + k] = values[k];
  }
};

struct Advance : DrawList {
  const Outcome* outcome;
  Record* best;
  bool moves;
  Move move;
  // [stamps × kParameters], or null.
  const float* pulls;
  bool penalized;
  Penalizer penalizer;

  DIFFBMP_INLINE void operator()(int index) const {
    Record& stamp = stamps[index];
    if (outcome->kept) best[index] = stamp;
    if (!moves || stamp.state >= float(kFrozen)) return;
    float values[kParameters];
    gradientOf(index, values);
    if (pulls) {
      for (int k = 0; k < kParameters; k++) values[k] += pulls[size_t(index) * kParameters + k];
    }
    if (penalized) penalizer.addSlopes(stamp, values);
    if (move.logits) {
      adamOnLogits(stamp, move, limits, values);
    } else {
      adam(stamp, move, limits, values);
    }
    limits.move(stamp, values, move.holdsSwatches);
  }
};

struct Arrange {
  const Record *stamps, *probes;
  int stampCount, probesPerSite;
  const int32_t* order;
  Record* arranged;

  DIFFBMP_INLINE void operator()(int index) const {
    const int site = order[index] - stampCount;
    arranged[index] = site < 0 ? stamps[order[index]] : probes[site * probesPerSite];
    if (site >= 0) arranged[index].state = float(kLoose);
  }
};

}  // namespace diffbmp
