// What the binding calls. daemon/render/backend/backend.ts describes each call; arguments arrive already checked.
#pragma once

#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "descent/plan.h"
#include "place.h"
#include "ssim.h"
#include "texture_set.h"
#include "views.h"

namespace diffbmp {

struct Stamps {
  const StampRow* rows;
  int count;
};

struct Canvas {
  int width, height;
  Background background;
};

struct StepRequest {
  Background background;
  PixelLoss loss;
  bool survey, skipFrozen;
  // [height × width × RGBA], or null.
  float* residual;
};

struct LayerPixels {
  // [height × width].
  uint8_t* alpha;
  // [RGB × height × width], or null if the stamp is not coloured.
  uint8_t* color;
};

// Gives the memory for the next layer. Called once for each stamp, in order, on the calling thread.
using LayerAllocator = std::function<LayerPixels(const Box& box, bool colored)>;

// daemon/render/backend/descent.ts describes each call.
class Descent {
 public:
  virtual ~Descent() = default;
  virtual void setRules(const Rules& rules) = 0;
  virtual void loadStamps(const Record* stamps, int count) = 0;
  virtual void setPenalties(const Penalties& penalties) = 0;
  virtual int stampCount(bool best) const = 0;
  // Of the last probing, until the stamps are arranged or loaded.
  virtual int siteCount() const = 0;
  virtual void readStamps(bool best, Record* to) = 0;
  // `scores` is null unless a step surveys.
  virtual void descend(const std::vector<Step>& steps, Outcome* outcomes, float* scores) = 0;
  virtual void arrange(const int32_t* order, int count) = 0;
  virtual void drawStamps(const Background& background, float* rgba) = 0;
};

// Failures are thrown as std::exception, with a message for the user.
class Renderer {
 public:
  virtual ~Renderer() = default;
  virtual std::string detail() const = 0;
  virtual void setTextures(const std::vector<SourceTexture>& sources) = 0;
  virtual void setTarget(const Target& target) = 0;
  virtual void render(Stamps stamps, const Canvas& canvas, float* rgba) = 0;
  virtual Totals step(Stamps stamps, const StepRequest& request, GradientRow* gradients) = 0;
  virtual void backward(Stamps stamps, const Canvas& canvas, const float* byRgba, GradientRow* gradients) = 0;
  virtual void renderLayers(Stamps stamps, int width, int height, const LayerAllocator& allocate) = 0;
  virtual Descent& descent() = 0;
  // Returns the loss.
  virtual double ssim(const SsimPass&) { throw std::logic_error("Only the cpu backend measures SSIM."); }
};

// Each addon is the binding plus one definition of these.

// The ways in which this addon can run here, best first. For the CPU, they are instruction sets.
std::vector<std::string> rendererVariants();
std::unique_ptr<Renderer> createRenderer(const std::string& variant, int threads);
// Whether no renderer will work again in this process. Only ask once one has been made.
bool rendererIsLost();

}  // namespace diffbmp
