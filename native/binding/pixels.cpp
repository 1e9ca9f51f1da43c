// The functions of pixels/, with the arguments of their plain forms (see `nativeOr` in daemon/addons.ts). Only the cpu
// addon has them.
#include "../pixels/filters.h"
#include "../pixels/maps.h"
#include "../pixels/mips.h"
#include "../pixels/outline.h"
#include "../pixels/relief.h"
#include "arguments.h"
#include "extra_exports.h"

namespace diffbmp::pixels {
namespace {

using Arguments = const Napi::CallbackInfo&;

// Work on a picture takes several times its memory, so larger ones than this take turns.
constexpr size_t kMostSharedPixels = size_t(1) << 20;

// A picture, an image or a plane, with its array not yet turned into a pointer.
struct Given : Size {
  Napi::Value data, weight;

  Given(Napi::Value value, const char* name) {
    const Napi::Object object = readObject(value, name);
    static_cast<Size&>(*this) = readSize(object);
    if (pixels() >= size_t(1) << 30) refuse(value.Env(), name, "have fewer than 2^30 pixels");
    data = object.Get("data"), weight = object.Get("weight");
  }

  uint8_t* bytes() const { return bytesOf(data, "a picture", 4 * pixels()); }
  SourceLevel picture() const { return {bytes(), width, height}; }
  float* floats(int channels) const { return floatsOf(data, "an image", channels * pixels()); }
  // Another plane of this size, or null if it is left out.
  float* planeOr(Napi::Value value) const { return value.IsUndefined() ? nullptr : plane(value); }
  float* plane(Napi::Value value) const { return floatsOf(value, "a plane", pixels()); }
  Target target() const { return {width, height, floats(4), planeOr(weight), {}}; }

  Image<1> copy() const {
    Image<1> image(width, height);
    std::copy_n(floats(1), pixels(), image.values.data());
    return image;
  }
};

double readDouble(Napi::Value value, const char* name) {
  readFloat(value, name);
  return value.As<Napi::Number>().DoubleValue();
}

// Gives a function that reads the object's numbers by name.
auto numbersOf(Napi::Value value, const char* name) {
  return [object = readObject(value, name)](const char* key) { return readDouble(object.Get(key), key); };
}

template <class Read>
auto readEach(Napi::Value value, const char* name, Read read) {
  const Napi::Array list = readArray(value, name);
  std::vector<decltype(read(value))> items;
  for (uint32_t k = 0; k < list.Length(); k++) items.push_back(read(list.Get(k)));
  return items;
}

// Calls work(k) for each of the pictures.
template <class Work>
void shareOut(const std::vector<SourceLevel>& pictures, const Work& work) {
  const std::shared_ptr<ThreadPool> pool = openPool();
  std::vector<int> shared;
  for (int k = 0; k < int(pictures.size()); k++) {
    if (size_t(pictures[k].width) * pictures[k].height <= kMostSharedPixels) {
      shared.push_back(k);
    } else {
      pool->run(1, [&](int, int) { work(k); });
    }
  }
  pool->run(int(shared.size()), [&](int k, int) { work(shared[k]); });
}

void fillLevelsCall(Arguments args) {
  struct Job {
    Given picture;
    bool colored;
    float blur;
    std::vector<std::pair<Size, Napi::Value>> levels;
  };
  const std::vector<Job> jobs = readEach(args[0], "jobs", [](Napi::Value value) {
    const Napi::Object job = readObject(value, "a job"), texture = readObject(job.Get("texture"), "texture");
    const Job read{{job.Get("picture"), "picture"},
                   texture.Get("colored").ToBoolean(),
                   readFloat(job.Get("blur"), "blur"),
                   readEach(texture.Get("levels"), "levels", [](Napi::Value one) {
                     const Napi::Object level = readObject(one, "a level");
                     return std::pair<Size, Napi::Value>(readSize(level), level.Get("texels"));
                   })};
    if (read.levels.empty() || read.blur > 1e3f)
      refuse(value.Env(), "a texture", "have a level, and a blur below 1000");
    return read;
  });
  std::vector<SourceLevel> pictures;
  std::vector<std::vector<BlankLevel>> levels;
  for (const Job& job : jobs) {
    pictures.push_back(job.picture.picture());
    levels.emplace_back();
    for (const auto& [size, texels] : job.levels)
      levels.back().push_back({bytesOf(texels, "texels", 4 * size.pixels()), size.width, size.height});
  }
  shareOut(pictures, [&](int k) { buildMips(pictures[k], jobs[k].colored, jobs[k].blur, levels[k]); });
}

template <void (*Draw)(const uint8_t*, size_t, uint8_t*)>
void reliefsCall(Arguments args) {
  const auto readPicture = [](Napi::Value value) { return Given(value, "a picture"); };
  const std::vector<Given> from = readEach(args[0], "pictures", readPicture);
  const std::vector<Given> into = readEach(args[1], "reliefs", readPicture);
  if (from.size() != into.size()) refuse(args.Env(), "reliefs", "be as many as the pictures");
  std::vector<SourceLevel> pictures;
  std::vector<uint8_t*> reliefs;
  for (size_t k = 0; k < from.size(); k++) {
    pictures.push_back(from[k].picture());
    reliefs.push_back(bytesOf(into[k].data, "a relief", 4 * from[k].pixels()));
  }
  shareOut(pictures, [&](int k) { Draw(pictures[k].texels, from[k].pixels(), reliefs[k]); });
}

Napi::Value scanLinesCall(Arguments args) {
  const Scan scan =
      scanLines(Given(args[0], "picture").picture(), readInteger(args[1], "lines", 1, 4096),
                readInteger(args[2], "stride", 1, 1 << 20), readDouble(args[3], "cos"), readDouble(args[4], "sin"));
  Napi::Object result = Napi::Object::New(args.Env());
  for (const auto& [name, spread] : {std::pair("along", scan.along), {"across", scan.across}, {"light", scan.light}}) {
    Napi::Object numbers = Napi::Object::New(args.Env());
    numbers.Set("mean", spread.mean), numbers.Set("deviation", spread.deviation), numbers.Set("range", spread.range);
    result.Set(name, numbers);
  }
  result.Set("edges", scan.edges);
  return result;
}

Napi::Value coherenceCall(Arguments args) {
  const Given picture(args[0], "picture");
  const int patches = readInteger(args[1], "patches", 1, 1024), points = readInteger(args[2], "points", 1, 1024);
  const int stride = readInteger(args[3], "stride", 1, (std::min(picture.width, picture.height) - 1) / (points + 1));
  return Napi::Number::New(args.Env(), coherenceOf(picture.picture(), patches, points, stride));
}

void giveBack(const Image<1>& image, const Given& into) {
  std::copy(image.values.begin(), image.values.end(), floatsOf(into.data, "the result", image.values.size()));
}

void writeResizedCall(Arguments args) {
  const Given plane(args[0], "plane"), into(args[1], "the result");
  giveBack(resized(plane.copy(), into.width, into.height), into);
}

void writeResizedAlphaCall(Arguments args) {
  const Given picture(args[0], "picture"), into(args[1], "the result");
  giveBack(resized<1>(picture.picture(), into.width, into.height), into);
}

void writeBlurredCall(Arguments args) {
  const Given plane(args[0], "plane"), into(args[2], "the result");
  const double sigma = readDouble(args[1], "sigma");
  if (!(sigma > 0 && sigma < 1e8)) refuse(args.Env(), "sigma", "lie between 0 and 10^8");
  giveBack(blurred(plane.copy(), sigma), into);
}

Napi::Value writeFloatsCall(Arguments args) {
  const Given picture(args[0], "picture");
  float* rgba = floatsOf(args[1], "the image", 4 * picture.pixels());
  return Napi::Number::New(args.Env(),
                           writeFloats({picture.width, picture.height, picture.bytes()}, rgba, *openPool()));
}

void writeWeightsCall(Arguments args) {
  const Given image(args[0], "image");
  writeWeights({image.width, image.height, image.floats(4)}, image.planeOr(args[1]), readFloat(args[2], "gain"),
               readDouble(args[3], "area"), image.plane(args[4]), *openPool());
}

void writeReducedCall(Arguments args) {
  const Given target(args[0], "target"), into(args[2], "the result");
  const float factor = readReduction(args[1]);
  const View view = target.target().reducedBy(factor);
  if (!(into == Size{view.width, view.height})) refuse(args.Env(), "the result", "have the reduced size");
  writeReduced(target.target(), factor, into.floats(4), into.planeOr(into.weight), *openPool());
}

void writeLiftedCall(Arguments args) {
  const Given image(args[0], "image");
  const Napi::Object features = readObject(args[4], "features");
  const float from = readFloat(features.Get("from"), "from"), to = readFloat(features.Get("to"), "to");
  writeLifted({image.width, image.height, image.floats(4)}, image.plane(args[1]), image.planeOr(args[2]),
              readFloat(args[3], "lift"), from, to, *openPool());
}

Napi::Value pixelsAboveCall(Arguments args) {
  const size_t length = std::min(lengthOf(args[0], "values", napi_float32_array), size_t(1) << 30);
  const float* values = floatsOf(args[0], "values", length);
  const double bar = readDouble(args[1], "bar");
  std::vector<int32_t> found;
  for (size_t i = 0; i < length; i++) {
    if (values[i] > bar) found.push_back(int32_t(i));
  }
  const Napi::Value indices = newArray(args.Env(), "Int32Array", found.size());
  std::copy(found.begin(), found.end(),
            static_cast<int32_t*>(elementsOf(indices, "indices", napi_int32_array, found.size())));
  return indices;
}

Napi::Value sortedPartCall(Arguments args) {
  const size_t length = std::min(lengthOf(args[0], "values", napi_float32_array), size_t(1) << 30);
  const float* given = floatsOf(args[0], "values", length);
  const size_t to = std::min<size_t>(readInteger(args[2], "to", 0, 1 << 30), length);
  const size_t from = std::min<size_t>(readInteger(args[1], "from", 0, 1 << 30), to);
  std::vector<float> values(given, given + length);
  sortPart(values, from, to);
  const Napi::Value part = newArray(args.Env(), "Float32Array", to - from);
  std::copy_n(values.data() + from, to - from, floatsOf(part, "the part", to - from));
  return part;
}

void paintEllipseCall(Arguments args) {
  const Given plane(args[0], "plane");
  const auto e = numbersOf(args[1], "ellipse");
  const Ellipse ellipse{e("x"), e("y"), e("across"), e("down"), e("cos"), e("sin"), e("reach"), e("strength")};
  Complexion complexion{};
  const uint8_t* picture = nullptr;
  if (!args[2].IsUndefined()) {
    const auto c = numbersOf(args[2], "complexion");
    complexion = {c("red"), c("blue"), c("darkest"), c("closest"), c("farthest")};
    picture = bytesOf(readObject(args[2], "complexion").Get("pixels"), "pixels", 4 * plane.pixels());
  }
  paintEllipse({plane.width, plane.height, plane.floats(1)}, ellipse, picture, complexion, *openPool());
}

void writeSquareErrorsCall(Arguments args) {
  const Given grid(args[0], "grid");
  const std::vector<int> reaches =
      readEach(args[1], "reaches", [](Napi::Value value) { return readInteger(value, "a reach", 0, 1 << 20); });
  writeSquareErrors(grid.target(), reaches, readDouble(args[2], "calm"),
                    floatsOf(args[3], "errors", reaches.size() * grid.pixels()), *openPool());
}

Napi::Value writeSidesCall(Arguments args) {
  const Given shares(args[1], "shares");
  const size_t length = lengthOf(args[0], "errors", napi_float32_array) / shares.pixels() * shares.pixels();
  if (length < 2 * shares.pixels()) refuse(args.Env(), "errors", "have two reaches or more");
  const auto n = numbersOf(args[3], "limits");
  const SideLimits limits{float(n("tolerance")), float(n("first")), float(n("largest"))};
  const double count = writeSides(floatsOf(args[0], "errors", length), int(length / shares.pixels()),
                                  {shares.width, shares.height, shares.floats(1)}, shares.plane(args[2]), limits,
                                  shares.plane(args[4]), *openPool());
  return Napi::Number::New(args.Env(), count);
}

void writeClearanceCall(Arguments args) {
  const Given into(args[2], "the result");
  const auto* labels = static_cast<const int8_t*>(elementsOf(args[0], "labels", napi_int8_array, into.pixels()));
  writeClearance({into.width, into.height, labels}, readInteger(args[1], "outside", -128, 127), into.floats(1));
}

void writeHilbertPathCall(Arguments args) {
  const Given path(args[0], "path");
  void* points = elementsOf(path.data, "path", napi_int32_array, path.pixels());
  writeHilbertPath({path.width, path.height, static_cast<int32_t*>(points)});
}

template <auto Call>
bool offer(const char* name) {
  return addExport(name, [](Napi::Env env) { return Napi::Function::New<Call>(env); });
}

const bool kPixelsExported =
    offer<fillLevelsCall>("fillLevels") && offer<reliefsCall<drawRelief>>("drawReliefs") &&
    offer<reliefsCall<softenRelief>>("softenReliefs") && offer<writeResizedCall>("writeResized") &&
    offer<writeResizedAlphaCall>("writeResizedAlpha") && offer<writeBlurredCall>("writeBlurred") &&
    offer<writeFloatsCall>("writeFloats") && offer<writeWeightsCall>("writeWeights") &&
    offer<writeReducedCall>("writeReduced") && offer<writeLiftedCall>("writeLifted") &&
    offer<paintEllipseCall>("paintEllipse") && offer<writeSquareErrorsCall>("writeSquareErrors") &&
    offer<writeSidesCall>("writeSides") && offer<scanLinesCall>("scanLines") && offer<coherenceCall>("coherenceOf") &&
    offer<pixelsAboveCall>("pixelsAbove") && offer<writeClearanceCall>("writeClearance") &&
    offer<writeHilbertPathCall>("writeHilbertPath") && offer<sortedPartCall>("sortedPart");

}  // namespace
}  // namespace diffbmp::pixels
