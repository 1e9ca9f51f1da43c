// From the descent's JavaScript arguments to plain structs, checked as arguments.h describes.
#pragma once

#include "arguments.h"

namespace diffbmp {

// What the later calls are checked against.
struct RuleSizes {
  Size canvas{0, 0};
  int pools = 0;
  // The highest texture that a new stamp could have.
  float lastTexture = 0;
};

Rules readRules(Napi::Value value, RuleSizes& sizes);
Penalties readPenalties(Napi::Value value);
// `views` is how many the target has. Pointers are taken last, so call nothing that reads a property afterwards.
std::vector<Step> readSteps(Napi::Value value, const RuleSizes& sizes, int views, int stampCount);
// The highest texture that they name.
float checkRecords(Napi::Env env, const Record* records, size_t count);

}  // namespace diffbmp
