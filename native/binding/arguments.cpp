#include "arguments.h"

#include <cmath>
#include <cstring>

namespace diffbmp {
namespace {

// PSB's limit.
constexpr int kLongestCanvas = 300000;

const char* nameOf(napi_typedarray_type type) {
  if (type == napi_float32_array) return "a Float32Array";
  return type == napi_int32_array ? "an Int32Array" : type == napi_int8_array ? "an Int8Array" : "a Uint8Array";
}

}  // namespace

void refuse(Napi::Env env, const std::string& name, const std::string& expectation) {
  throw Napi::RangeError::New(env, name + " must " + expectation);
}

float readFloat(Napi::Value value, const char* name) {
  const double number = value.IsNumber() ? value.As<Napi::Number>().DoubleValue() : NAN;
  if (!(std::fabs(number) <= 3e38)) refuse(value.Env(), name, "be finite");
  return float(number);
}

Napi::Array readArray(Napi::Value value, const char* name) {
  if (!value.IsArray()) refuse(value.Env(), name, "be an array");
  return value.As<Napi::Array>();
}

size_t lengthOf(Napi::Value value, const char* name, napi_typedarray_type type) {
  if (!value.IsTypedArray() || value.As<Napi::TypedArray>().TypedArrayType() != type) {
    refuse(value.Env(), name, std::string("be ") + nameOf(type));
  }
  return value.As<Napi::TypedArray>().ElementLength();
}

void* elementsOf(Napi::Value value, const char* name, napi_typedarray_type type, size_t length) {
  const size_t actual = lengthOf(value, name, type);
  if (actual != length)
    refuse(value.Env(), name, "have " + std::to_string(length) + " values, not " + std::to_string(actual));
  void* data = nullptr;
  napi_get_typedarray_info(value.Env(), value, nullptr, nullptr, &data, nullptr, nullptr);
  return data;
}

Background readBackground(Napi::Value value) {
  Background background{};
  if (value.IsArray()) {
    for (uint32_t c = 0; c < 3; c++) background.color[c] = readFloat(value.As<Napi::Array>().Get(c), "background");
  } else {
    const Napi::Value seed = readObject(value, "background").Get("noise");
    readFloat(seed, "noise");
    background.noisy = true;
    background.seed = seed.As<Napi::Number>().Uint32Value();
  }
  return background;
}

Napi::Object readObject(Napi::Value value, const char* name) {
  if (!value.IsObject()) refuse(value.Env(), name, "be an object");
  return value.As<Napi::Object>();
}

int readInteger(Napi::Value value, const char* name, int least, int most) {
  const double number = value.IsNumber() ? value.As<Napi::Number>().DoubleValue() : NAN;
  if (!(number >= least && number <= most) || number != std::floor(number)) {
    refuse(value.Env(), name, "be a whole number from " + std::to_string(least) + " to " + std::to_string(most));
  }
  return int(number);
}

float readReduction(Napi::Value value) {
  const float factor = readFloat(value, "a reduction");
  if (factor < 1 || factor > 1e5f || 64 * factor != std::floor(64 * factor))
    refuse(value.Env(), "a reduction", "lie between 1 and 100,000, in whole 64ths");
  return factor;
}

Size readSize(Napi::Object object) {
  return {readInteger(object.Get("width"), "width", 1, kLongestCanvas),
          readInteger(object.Get("height"), "height", 1, kLongestCanvas)};
}

Canvas readCanvas(Napi::Value value) {
  const Napi::Object object = readObject(value, "canvas");
  const Size size = readSize(object);
  // Four floats to a pixel must fit in one typed array.
  if (size.pixels() >= size_t(1) << 28) refuse(value.Env(), "canvas", "have fewer than 2^28 pixels");
  return {size.width, size.height, readBackground(object.Get("background"))};
}

PixelLoss readLoss(Napi::Value value) {
  const Napi::Object loss = readObject(value, "loss");
  const auto weight = [&](const char* name) { return readFloat(loss.Get(name), name); };
  return {{weight("mse"), weight("l1"), weight("huber")},
          {weight("greyMse"), weight("greyL1"), weight("greyHuber")},
          weight("coverage")};
}

StepRequest readStepRequest(Napi::Object request) {
  const PixelLoss loss = readLoss(request.Get("loss"));
  return {readBackground(request.Get("background")), loss, request.Get("survey").ToBoolean(),
          request.Get("skipFrozen").ToBoolean(), nullptr};
}

std::vector<SourceTexture> readTextures(Napi::Value value) {
  const Napi::Array textures = readArray(value, "textures");
  std::vector<SourceTexture> sources;
  std::vector<Napi::Value> texels;
  for (uint32_t i = 0; i < textures.Length(); i++) {
    const Napi::Object texture = readObject(textures.Get(i), "a texture");
    const Napi::Array levels = readArray(texture.Get("levels"), "levels");
    SourceTexture source{{}, texture.Get("colored").ToBoolean()};
    for (uint32_t k = 0; k < levels.Length(); k++) {
      const Napi::Object level = readObject(levels.Get(k), "a level");
      source.levels.push_back({nullptr, readInteger(level.Get("width"), "a level's width", 1, kLongestLevel),
                               readInteger(level.Get("height"), "a level's height", 1, kLongestLevel)});
      texels.push_back(level.Get("texels"));
    }
    if (source.levels.empty()) refuse(value.Env(), "a texture", "have a level");
    sources.push_back(std::move(source));
  }

  auto next = texels.begin();
  for (SourceTexture& source : sources) {
    for (SourceLevel& level : source.levels) {
      level.texels = bytesOf(*next++, "texels", size_t(level.width) * level.height * 4);
    }
  }
  return sources;
}

float* floatsOf(Napi::Value value, const char* name, size_t length) {
  return static_cast<float*>(elementsOf(value, name, napi_float32_array, length));
}

uint8_t* bytesOf(Napi::Value value, const char* name, size_t length) {
  // A browser's canvas gives its pixels as clamped bytes.
  const bool clamped =
      value.IsTypedArray() && value.As<Napi::TypedArray>().TypedArrayType() == napi_uint8_clamped_array;
  return static_cast<uint8_t*>(elementsOf(value, name, clamped ? napi_uint8_clamped_array : napi_uint8_array, length));
}

const float* finiteFloats(Napi::Value value, const char* name, size_t length) {
  const float* floats = floatsOf(value, name, length);
  // A full exponent carries into the top bit. With no branch, the loop vectorises.
  uint32_t carries = 0;
  for (size_t i = 0; i < length; i++) {
    uint32_t bits;
    std::memcpy(&bits, floats + i, sizeof bits);
    carries |= (bits & 0x7f800000u) + 0x00800000u;
  }
  if (carries >> 31) refuse(value.Env(), name, "be finite");
  return floats;
}

Stamps stampsOf(Napi::Value value, size_t textureCount) {
  const size_t count = (lengthOf(value, "stamps", napi_float32_array) + kRowFloats - 1) / kRowFloats;
  if (count > kMostStamps) refuse(value.Env(), "stamps", "have at most 2^24 rows");
  const auto* rows = reinterpret_cast<const StampRow*>(finiteFloats(value, "stamps", count * kRowFloats));
  for (size_t i = 0; i < count; i++) {
    const float texture = rows[i].texture;
    if (texture < 0 || texture >= float(textureCount) || texture != float(int(texture))) {
      refuse(value.Env(), "stamp " + std::to_string(i),
             "name one of the " + std::to_string(textureCount) + " textures");
    }
  }
  return {rows, int(count)};
}

}  // namespace diffbmp
