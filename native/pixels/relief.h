// A primitive's reliefs. daemon/pixels/relief.ts has the plain forms, which judge these, and the reasons.
#pragma once

#include <cstddef>
#include <cstdint>

namespace diffbmp::pixels {

// All are [count × RGBA].
void drawRelief(const uint8_t* picture, size_t count, uint8_t* relief);
void softenRelief(const uint8_t* relief, size_t count, uint8_t* soft);

}  // namespace diffbmp::pixels
