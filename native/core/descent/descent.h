// The fit's inner loop, once for the CPU and the card. The stamps stay in the machine's memory from step to step.
//
// A Machine has:
//   Array<T>, with data(), reserve(count), upload(from, count) and download(to, count)
//   forEach(count, task, batch), which need not wait. `batch` may say how many calls are worth a thread's while
//   reserve(rows, width, height), after which so many rows need no more memory
//   view(index), the size and scale of one of the target's views
//   differentiate(rows, count, step, gradients, totals), which returns the guide if the step places probes
//   draw(rows, count, canvas, rgba), into host memory
#pragma once

#include <algorithm>
#include <cstring>
#include <utility>

#include "../renderer.h"
#include "neighbours.h"
#include "tasks.h"

namespace diffbmp {

template <class Machine>
class DescentOn final : public Descent {
  template <class T>
  using Array = typename Machine::template Array<T>;

 public:
  explicit DescentOn(Machine& machine) : machine_(machine) {}

  void setRules(const Rules& rules) override {
    limits_ = {rules.bounds,
               send(edges_, rules.edges),
               send(room_, rules.room),
               send(palette_, rules.palette),
               send(sizes_, rules.sizes),
               send(labels_, rules.labels),
               int(rules.palette.size() / 3),
               int(rules.sizes.size() / 2)};
    activePixels_ = send(active_, rules.active);
    send(prototypes_, rules.prototypes), send(pools_, rules.pools);
    prototypesCastShadows_ = castShadows(rules.prototypes.data(), rules.prototypes.size());
    mostStamps_ = rules.mostStamps, mostProbes_ = rules.mostProbes;
    sites_ = 0;
    if (mostProbes_ == 0) return;
    latticeSums_.reserve(size_t(limits_.width) * limits_.height), lineSums_.reserve(limits_.height);
    probes_.reserve(mostProbes_), strata_.reserve(kMostRegions);
  }

  void loadStamps(const Record* stamps, int count) override {
    count_ = sites_ = 0;
    const size_t room = std::max(count, mostStamps_);
    rowsEach_ = prototypesCastShadows_ || castShadows(stamps, count) ? 2 : 1;
    reserveRows(room, mostProbes_);
    for (Array<Record>& table : tables_) table.reserve(room);
    order_.reserve(room);
    if (rivalCount_ < 0) best_.reserve(room);
    current().upload(stamps, count);
    count_ = count;
  }

  void setPenalties(const Penalties& penalties) override {
    const Neighbours found = findNeighbours(penalties.motifs, penalties.numbers.reach);
    const std::vector<Place> places(penalties.motifs.size());
    // Should memory run out, nothing is left pointing at what was freed.
    penalizer_ = {};
    penalizer_ = {penalties.numbers,
                  send(motifs_, penalties.motifs),
                  send(places_, places),
                  int(places.size()),
                  0,
                  send(discs_, penalties.discs),
                  send(clearance_, penalties.clearance),
                  send(starts_, found.starts),
                  send(neighbours_, found.indices)};
  }

  int stampCount(bool best) const override { return best ? bestCount_ : count_; }
  int siteCount() const override { return sites_; }
  void readStamps(bool best, Record* to) override { (best ? best_ : current()).download(to, stampCount(best)); }

  void descend(const std::vector<Step>& steps, Outcome* outcomes, float* scores) override {
    size_t sites = sites_;
    for (const Step& step : steps) sites = step.probes ? std::max(sites, sitesOf(step.probing)) : sites;
    const size_t outcomeFloats = steps.size() * sizeof(Outcome) / sizeof(float);
    float* report = report_.reserve(reportFloats(count_, sites));
    for (size_t k = 0; k < steps.size(); k++)
      take(steps[k], reinterpret_cast<Outcome*>(report) + k, report + outcomeFloats);

    // One copy brings all that the call returns.
    const size_t scoreCount = scores ? size_t(count_) + sites_ : 0;
    hostReport_.resize(outcomeFloats + scoreCount);
    report_.download(hostReport_.data(), hostReport_.size());
    std::memcpy(outcomes, hostReport_.data(), steps.size() * sizeof(Outcome));
    std::copy_n(hostReport_.data() + outcomeFloats, scoreCount, scores);
    for (size_t k = 0; k < steps.size(); k++) bestCount_ = outcomes[k].kept ? count_ : bestCount_;
  }

  void arrange(const int32_t* order, int count) override {
    machine_.forEach(count, Arrange{current().data(), probes_.data(), count_, probesPerSite_,
                                    order_.upload(order, count), tables_[1 - turn_].reserve(count)});
    turn_ = 1 - turn_, count_ = count, sites_ = 0;
  }

  void drawStamps(const Background& background, float* rgba) override {
    const DrawList list = writeRows(0, 1);
    machine_.draw(list.rows, list.rowCount(), {limits_.width, limits_.height, background}, rgba);
  }

 private:
  template <class T>
  static T* send(Array<T>& to, const std::vector<T>& from) {
    return from.empty() ? nullptr : to.upload(from.data(), from.size());
  }

  template <class Styled>
  static bool castShadows(const Styled* items, size_t count) {
    return std::any_of(items, items + count, [](const Styled& item) { return item.style.shadowOpacity != 0; });
  }

  static size_t reportFloats(size_t stamps, size_t sites) {
    return kMostStepsInCall * sizeof(Outcome) / sizeof(float) + stamps + sites;
  }

  Array<Record>& current() { return tables_[turn_]; }

  // Allocating stalls a card, so there is room for the whole fit from the start.
  void reserveRows(size_t stamps, size_t probes) {
    const size_t rows = stamps * rowsEach_ + probes;
    rows_.reserve(rows), gradients_.reserve(rows), report_.reserve(reportFloats(stamps, probes));
    machine_.reserve(int(rows), limits_.width, limits_.height);
  }

  DrawList writeRows(int probes, float scale) {
    const size_t rows = size_t(count_) * rowsEach_ + probes;
    const DrawList list{limits_,
                        current().data(),
                        probes_.data(),
                        count_,
                        probes,
                        rowsEach_,
                        scale,
                        rows_.reserve(rows),
                        gradients_.reserve(rows),
                        strata_.data(),
                        probes > 0 ? strataCount_ : 0};
    machine_.forEach(probes + count_, WriteRows{list});
    return list;
  }

  // A gradient by the image joins the step's own pass, unless that is on another canvas, or is a survey of a colour
  // loss, whose parabolas it would bend. Then this takes it from the step, and returns it as pulls, from a pass of
  // its own.
  const float* gatherPulls(Step& step, Outcome* outcome) {
    const bool colored = !step.loss.isSquared() || step.loss.color.mse != 0;
    if (!step.byImage || (step.view == 0 && !(step.surveys && colored))) return nullptr;
    Step alone{};
    alone.background = step.background, alone.skipFrozen = true;
    alone.byImage = std::exchange(step.byImage, nullptr);
    const DrawList list = writeRows(0, 1);
    machine_.differentiate(list.rows, list.rowCount(), alone, list.gradients, &outcome->totals);
    machine_.forEach(count_, Pull{list, pulls_.reserve(size_t(count_) * kParameters)});
    return pulls_.data();
  }

  void take(Step step, Outcome* outcome, float* scores) {
    const float* pulls = gatherPulls(step, outcome);
    const View view = machine_.view(step.view);
    const DrawList list = writeRows(step.surveys ? sites_ * probesPerSite_ : 0, view.scale);
    const float* guide = machine_.differentiate(list.rows, list.rowCount(), step, list.gradients, &outcome->totals);

    // The best of another number of stamps is no rival.
    const Keep keep = step.keep == Keep::kIfBest && count_ != rivalCount_ ? Keep::kAlways : step.keep;
    if (keep == Keep::kAlways) best_.reserve(std::max(count_, mostStamps_)), rivalCount_ = count_;
    machine_.forEach(1, Judge{outcome, bestLoss_.reserve(1), keep, step.imageLoss});
    if (step.surveys) {
      machine_.forEach(count_ + sites_, Appraise{list, outcome, step.loss, step.survey, probesPerSite_, scores});
    }
    if (step.penalized) {
      penalizer_.step++;
      machine_.forEach(count_, Locate{penalizer_, list.stamps}, 1024);
    }
    machine_.forEach(count_,
                     Advance{list, outcome, best_.data(), step.moves, step.move, pulls, step.penalized, penalizer_});
    if (step.probes) placeProbes(step.probing, guide, view);
  }

  void placeProbes(const Probing& probing, const float* guide, const View& view) {
    sites_ = strataCount_ = 0;
    Stratum* strata = strata_.reserve(kMostRegions);
    probesPerSite_ = probing.probesPerSite;
    Record* probes = probes_.reserve(sitesOf(probing) * probesPerSite_);
    float* sums = latticeSums_.reserve(size_t(limits_.width) * limits_.height);
    double* lineSums = lineSums_.reserve(limits_.height);
    for (int region = 0; region < int(probing.regions.size()); region++) {
      const RegionProbing& part = probing.regions[region];
      if (part.sites == 0) continue;
      const uint32_t seed = hash32(probing.seed + uint32_t(region));
      const Lattice lattice{limits_, guide,  view.width, view.height, view.scale, activePixels_,
                            part,    region, seed,       sums,        lineSums};
      machine_.forEach(lattice.lines(), SumLine{lattice}, 8);
      machine_.forEach(1, SumLines{lattice, strata + strataCount_++, (sites_ + part.sites) * probesPerSite_});
      machine_.forEach(part.sites, ProbeSite{lattice, prototypes_.data(), pools_.data() + part.poolStart,
                                             probesPerSite_, probing.spread, probes + size_t(sites_) * probesPerSite_});
      sites_ += part.sites;
    }
  }

  Machine& machine_;
  Limits limits_{};
  Array<float> edges_, room_, palette_, sizes_;
  Array<int8_t> labels_;
  Array<uint8_t> active_;
  const uint8_t* activePixels_ = nullptr;
  Array<Prototype> prototypes_;
  Array<int32_t> pools_;
  bool prototypesCastShadows_ = false;
  int mostStamps_ = 0, mostProbes_ = 0;

  Penalizer penalizer_{};
  Array<Motif> motifs_;
  Array<Place> places_;
  Array<float> discs_, clearance_;
  Array<int32_t> starts_, neighbours_;

  // Arranging copies from one table to the other.
  Array<Record> tables_[2], probes_, best_;
  int turn_ = 0, count_ = 0, rowsEach_ = 1, sites_ = 0, probesPerSite_ = 1;
  int bestCount_ = 0, rivalCount_ = -1;
  Array<double> bestLoss_, lineSums_;

  Array<StampRow> rows_;
  Array<GradientRow> gradients_;
  Array<int32_t> order_;
  Array<Stratum> strata_;
  int strataCount_ = 0;
  Array<float> pulls_, latticeSums_;
  // The call's Outcomes, and then its scores.
  Array<float> report_;
  std::vector<float> hostReport_;
};

}  // namespace diffbmp
