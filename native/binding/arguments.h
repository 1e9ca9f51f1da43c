// From JavaScript values to plain structs. Everything is checked here, so a bad argument throws and never crashes.
#pragma once

#include <napi.h>

#include "../core/renderer.h"

namespace diffbmp {

constexpr size_t kMostStamps = size_t(1) << 24;
// The kernels multiply lines by strides in 16 bits.
constexpr int kLongestLevel = 16384;

struct Size {
  int width, height;

  size_t pixels() const { return size_t(width) * height; }
  bool operator==(const Size& other) const { return width == other.width && height == other.height; }
};

// Reading a property can run JavaScript, which could take an array's memory away. So a call first reads all of its
// properties, and only then asks for pointers, through the functions that take an array.

[[noreturn]] void refuse(Napi::Env env, const std::string& name, const std::string& expectation);
float readFloat(Napi::Value value, const char* name);
Napi::Array readArray(Napi::Value value, const char* name);
Background readBackground(Napi::Value value);
PixelLoss readLoss(Napi::Value value);
Napi::Object readObject(Napi::Value value, const char* name);
int readInteger(Napi::Value value, const char* name, int least, int most);
// In 64ths, so that no product of it is rounded.
float readReduction(Napi::Value value);
Size readSize(Napi::Object object);
Canvas readCanvas(Napi::Value value);
// All but the residual.
StepRequest readStepRequest(Napi::Object request);
std::vector<SourceTexture> readTextures(Napi::Value value);

size_t lengthOf(Napi::Value value, const char* name, napi_typedarray_type type);
// A typed array of exactly this length. `finiteFloats` checks its values too.
void* elementsOf(Napi::Value value, const char* name, napi_typedarray_type type, size_t length);
uint8_t* bytesOf(Napi::Value value, const char* name, size_t length);
float* floatsOf(Napi::Value value, const char* name, size_t length);
const float* finiteFloats(Napi::Value value, const char* name, size_t length);
Stamps stampsOf(Napi::Value value, size_t textureCount);

// Through JavaScript's own constructor, which throws where memory runs out. Node-API's would end the process.
inline Napi::Value newArray(Napi::Env env, const char* type, size_t length) {
  return env.Global().Get(type).As<Napi::Function>().New({Napi::Number::New(env, double(length))});
}

}  // namespace diffbmp
