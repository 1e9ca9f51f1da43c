#include "plans.h"

#include <algorithm>

namespace diffbmp {
namespace {

constexpr int kMostProbesPerSite = 16;

// Reads an object's properties by name.
struct Fields {
  Napi::Object object;

  Fields(Napi::Value value, const char* name) : object(readObject(value, name)) {}
  Napi::Value operator[](const char* name) const { return object.Get(name); }
  float number(const char* name) const { return readFloat(object.Get(name), name); }
  int integer(const char* name, int least, int most) const { return readInteger(object.Get(name), name, least, most); }
  bool flag(const char* name) const { return object.Get(name).ToBoolean(); }

  void numbers(const char* name, float* to, uint32_t count) const {
    const Napi::Array list = readArray(object.Get(name), name);
    for (uint32_t k = 0; k < count; k++) to[k] = readFloat(list.Get(k), name);
  }

  Range range(const char* name) const {
    float ends[2];
    numbers(name, ends, 2);
    return {ends[0], ends[1]};
  }

  // A copy of a typed array whose length is a multiple of `unit`, or, if `exact`, that or left out.
  template <class T>
  std::vector<T> copy(const char* name, napi_typedarray_type type, size_t unit, bool exact) const {
    const Napi::Value value = object.Get(name);
    if (exact && value.IsUndefined()) return {};
    const size_t length = exact ? unit : lengthOf(value, name, type) / unit * unit;
    const void* items =
        type == napi_float32_array ? finiteFloats(value, name, length) : elementsOf(value, name, type, length);
    return {static_cast<const T*>(items), static_cast<const T*>(items) + length};
  }
};

float lastTextureOf(Napi::Env env, const Style& style) {
  if (style.texture < 0 || style.shadowTexture < 0) refuse(env, "a stamp", "name textures from 0 on");
  return std::max(style.texture, style.shadowTexture);
}

Move readMove(const Fields& fields) {
  Move move{{},
            fields.number("beta1"),
            fields.number("beta2"),
            fields.number("epsilon"),
            fields.number("unitSize"),
            fields.flag("logits"),
            fields.flag("holdsSwatches"),
            0,
            0,
            0};
  fields.numbers("rates", move.rates, kParameters);
  if (const Napi::Value given = fields["decorrelation"]; !given.IsUndefined()) {
    const Fields decorrelation(given, "decorrelation");
    move.decorrelation = decorrelation.number("share"), move.beta3 = decorrelation.number("beta");
    move.youth = decorrelation.number("youth");
  }
  return move;
}

Probing readProbing(const Fields& fields, const RuleSizes& sizes, int stampCount) {
  Probing probing{fields["seed"].ToNumber().Uint32Value(),
                  fields.integer("probesPerSite", 1, kMostProbesPerSite),
                  fields.number("overshoot"),
                  fields.number("spread"),
                  {}};
  const Napi::Array regions = readArray(fields["regions"], "regions");
  if (regions.Length() > kMostRegions) refuse(regions.Env(), "regions", "be fewer");
  int room = int(kMostStamps) / probing.probesPerSite;
  for (uint32_t k = 0; k < regions.Length(); k++) {
    const Fields part(regions.Get(k), "a region");
    const int first = part.integer("poolStart", 0, sizes.pools - 1);
    probing.regions.push_back(
        {part.integer("sites", 0, room), part.integer("stride", 1, 1 << 20), first,
         part.integer("poolSize", 1, sizes.pools - first), part.integer("home", 0, int(sizes.canvas.pixels()) - 1),
         part.integer("depth", k > 0 ? probing.regions.back().depth : 0, stampCount), part.number("size")});
    room -= probing.regions.back().sites;
  }
  return probing;
}

Step readStep(const Fields& fields, const RuleSizes& sizes, int views, int stampCount) {
  Step step{};
  step.background = readBackground(fields["background"]);
  step.loss = readLoss(fields["loss"]);
  if (!fields["lessCoverage"].IsUndefined()) step.loss.lessCoverage = fields.number("lessCoverage");
  step.skipFrozen = fields.flag("skipFrozen");
  step.penalized = fields.flag("penalized");
  step.view = fields.integer("view", 0, views - 1);
  step.keep = Keep(fields.integer("keep", 0, 2));
  const Napi::Value move = fields["move"], probing = fields["probing"], survey = fields["survey"];
  step.moves = !move.IsUndefined(), step.probes = !probing.IsUndefined(), step.surveys = !survey.IsUndefined();
  if (step.moves) step.move = readMove({move, "move"});
  if (step.probes) step.probing = readProbing({probing, "probing"}, sizes, stampCount);
  if (step.surveys) {
    const Fields asked(survey, "survey");
    step.survey = {asked.number("memory"), asked.number("grace"), asked.number("caution")};
  }
  if (step.probes && step.surveys) refuse(move.Env(), "a step", "not both probe and survey");
  return step;
}

}  // namespace

Rules readRules(Napi::Value value, RuleSizes& sizes) {
  const Fields fields(value, "rules");
  const Size canvas = readSize(fields.object);
  const size_t pixels = canvas.pixels();
  if (pixels >= size_t(1) << 28) refuse(value.Env(), "canvas", "have fewer than 2^28 pixels");
  const bool limitsAngle = !fields["angle"].IsUndefined();
  Rules rules{
      {canvas.width,
       canvas.height,
       fields.range("size"),
       fields.range("opacity"),
       limitsAngle ? fields.range("angle") : Range{-180, 180},
       limitsAngle,
       fields.flag("flips"),
       fields.number("stretch"),

       {},
       fields.integer("colorTrials", 0, 1024)},
      fields.copy<float>("edges", napi_float32_array, pixels, true),
      fields.copy<float>("room", napi_float32_array, pixels, true),
      fields.copy<int8_t>("labels", napi_int8_array, pixels, true),
      fields.copy<uint8_t>("active", napi_uint8_array, pixels, true),
      fields.copy<float>("palette", napi_float32_array, 3, false),
      fields["sizes"].IsUndefined() ? std::vector<float>() : fields.copy<float>("sizes", napi_float32_array, 2, false),
      {},
      fields.copy<int32_t>("pools", napi_int32_array, 1, false),
      fields.integer("mostStamps", 0, int(kMostStamps)),
      fields.integer("mostProbes", 0, int(kMostStamps))};
  fields.numbers("free", rules.bounds.free, kParameters);

  const std::vector<float> prototypes = fields.copy<float>("prototypes", napi_float32_array, kPrototypeFloats, false);
  rules.prototypes.resize(prototypes.size() / kPrototypeFloats);
  std::copy(prototypes.begin(), prototypes.end(), reinterpret_cast<float*>(rules.prototypes.data()));
  sizes = {canvas, int(rules.pools.size()), 0};
  for (const Prototype& prototype : rules.prototypes) {
    sizes.lastTexture = std::max(sizes.lastTexture, lastTextureOf(value.Env(), prototype.style));
  }
  for (const int32_t prototype : rules.pools) {
    if (prototype < 0 || size_t(prototype) >= rules.prototypes.size()) refuse(value.Env(), "pools", "name prototypes");
  }
  return rules;
}

Penalties readPenalties(Napi::Value value) {
  const Fields fields(value, "penalties");
  Penalties penalties{
      {fields.number("reach"), fields.number("repel"), fields.number("keepOut"), fields.number("leaning"),
       fields.number("hue"), fields.number("contrast"), fields.number("shrink"), 0, 0, 0},
      {},
      fields.copy<float>("discs", napi_float32_array, 2, false),
      {}};
  if (const Napi::Value given = fields["clearance"]; !given.IsUndefined()) {
    const Fields clearance(given, "clearance");
    const Size size = readSize(clearance.object);
    if (size.pixels() >= size_t(1) << 28) refuse(value.Env(), "clearance", "have fewer than 2^28 points");
    penalties.numbers.width = size.width, penalties.numbers.height = size.height;
    penalties.numbers.pitch = float(clearance.integer("pitch", 1, 1 << 20));
    penalties.clearance = clearance.copy<float>("data", napi_float32_array, size.pixels(), true);
  }
  const std::vector<float> rows = fields.copy<float>("motifs", napi_float32_array, kMotifFloats, false);
  if (rows.size() > kMostStamps / 4 * kMotifFloats) refuse(value.Env(), "motifs", "number at most 2^22");
  penalties.motifs.resize(rows.size() / kMotifFloats);
  std::copy(rows.begin(), rows.end(), reinterpret_cast<float*>(penalties.motifs.data()));
  const double discs = double(std::min(penalties.discs.size() / 2, kMostStamps));
  for (const Motif& motif : penalties.motifs) {
    if (motif.firstDisc < 0 || motif.discCount < 0 || double(motif.firstDisc) + motif.discCount > discs)
      refuse(value.Env(), "a motif", "name discs that are there");
  }
  return penalties;
}

std::vector<Step> readSteps(Napi::Value value, const RuleSizes& sizes, int views, int stampCount) {
  const Napi::Array list = readArray(value, "steps");
  const uint32_t count = list.Length();
  if (count < 1 || count > kMostStepsInCall) refuse(value.Env(), "steps", "number from 1 to 64");
  std::vector<Step> steps;
  std::vector<Napi::Value> byImages;
  for (uint32_t k = 0; k < count; k++) {
    const Fields fields(list.Get(k), "a step");
    steps.push_back(readStep(fields, sizes, views, stampCount));
    byImages.push_back(fields["byImage"]);
    if (!fields["imageLoss"].IsUndefined()) steps[k].imageLoss = fields.number("imageLoss");
  }
  for (uint32_t k = 0; k < count; k++) {
    if (byImages[k].IsUndefined()) continue;
    steps[k].byImage = finiteFloats(byImages[k], "imageGradient", sizes.canvas.pixels() * 4);
  }
  return steps;
}

float checkRecords(Napi::Env env, const Record* records, size_t count) {
  float last = 0;
  for (size_t i = 0; i < count; i++) last = std::max(last, lastTextureOf(env, records[i].style));
  return last;
}

}  // namespace diffbmp
