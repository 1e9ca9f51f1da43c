// The addon's entry: a Renderer as a JavaScript class with the methods of a Backend (daemon/render/backend/).
#include <algorithm>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "extra_exports.h"
#include "plans.h"
#include "throttling.h"

namespace diffbmp {
namespace {

class Binding : public Napi::ObjectWrap<Binding> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(
        env, "Renderer",
        {InstanceAccessor<&Binding::detail>("detail"), InstanceMethod<&Binding::setTextures>("setTextures"),
         InstanceMethod<&Binding::setTarget>("setTarget"), InstanceMethod<&Binding::render>("render"),
         InstanceMethod<&Binding::step>("step"), InstanceMethod<&Binding::backward>("backward"),
         InstanceMethod<&Binding::renderLayers>("renderLayers"), InstanceMethod<&Binding::setRules>("setRules"),
         InstanceMethod<&Binding::loadStamps>("loadStamps"), InstanceMethod<&Binding::readStamps>("readStamps"),
         InstanceMethod<&Binding::descend>("descend"), InstanceMethod<&Binding::arrange>("arrange"),
         InstanceMethod<&Binding::drawStamps>("drawStamps"), InstanceMethod<&Binding::ssim>("ssim"),
         InstanceMethod<&Binding::setPenalties>("setPenalties"), InstanceMethod<&Binding::dispose>("dispose")});
  }

  explicit Binding(const Napi::CallbackInfo& args)
      : ObjectWrap(args), renderer_(createRenderer(args[0].ToString(), readInteger(args[1], "threads", 1, 256))) {}

 private:
  Renderer& renderer() {
    if (!renderer_) throw std::logic_error("The backend has been disposed.");
    return *renderer_;
  }

  static GradientRow* gradientsOf(Napi::Value value, Stamps stamps) {
    return reinterpret_cast<GradientRow*>(floatsOf(value, "gradients", size_t(stamps.count) * kRowFloats));
  }

  Napi::Value detail(const Napi::CallbackInfo& args) { return Napi::String::New(args.Env(), renderer().detail()); }

  void setTextures(const Napi::CallbackInfo& args) {
    const std::vector<SourceTexture> sources = readTextures(args[0]);
    textureCount_ = 0;
    renderer().setTextures(sources);
    textureCount_ = sources.size();
  }

  void setTarget(const Napi::CallbackInfo& args) {
    const Napi::Object target = readObject(args[0], "target");
    const Size size = readSize(target);
    std::vector<float> reductions;
    if (!args[1].IsUndefined()) {
      const Napi::Array list = readArray(args[1], "reductions");
      for (uint32_t k = 0; k < list.Length(); k++) reductions.push_back(readReduction(list.Get(k)));
    }
    const Napi::Value data = target.Get("data"), weight = target.Get("weight");
    const Target checked{size.width, size.height, finiteFloats(data, "target", size.pixels() * 4),
                         weight.IsUndefined() ? nullptr : finiteFloats(weight, "weight", size.pixels()), reductions};
    target_ = {0, 0};
    renderer().setTarget(checked);
    target_ = size, views_ = checked.viewCount();
  }

  Napi::Value render(const Napi::CallbackInfo& args) {
    const Canvas canvas = readCanvas(args[1]);
    const size_t length = size_t(canvas.width) * canvas.height * 4;
    const Napi::Value data = args[2].IsUndefined() ? newArray(args.Env(), "Float32Array", length) : args[2];
    renderer().render(stampsOf(args[0], textureCount_), canvas, floatsOf(data, "the image", length));
    Napi::Object image = Napi::Object::New(args.Env());
    image.Set("width", canvas.width);
    image.Set("height", canvas.height);
    image.Set("data", data);
    return image;
  }

  Napi::Value step(const Napi::CallbackInfo& args) {
    const Napi::Object object = readObject(args[1], "request");
    StepRequest request = readStepRequest(object);
    const Napi::Value residual = object.Get("residual");
    if (target_.pixels() == 0) throw std::logic_error("step needs a target: call setTarget first");
    if (!residual.IsUndefined()) request.residual = floatsOf(residual, "residual", target_.pixels() * 4);
    const Stamps stamps = stampsOf(args[0], textureCount_);
    const Totals sums = renderer().step(stamps, request, gradientsOf(args[2], stamps));
    Napi::Object result = Napi::Object::New(args.Env());
    result.Set("loss", sums.loss);
    result.Set("squaredError", sums.squaredError);
    return result;
  }

  void backward(const Napi::CallbackInfo& args) {
    const Canvas canvas = readCanvas(args[1]);
    const Stamps stamps = stampsOf(args[0], textureCount_);
    const float* byRgba = finiteFloats(args[2], "imageGradient", size_t(canvas.width) * canvas.height * 4);
    renderer().backward(stamps, canvas, byRgba, gradientsOf(args[3], stamps));
  }

  Napi::Value renderLayers(const Napi::CallbackInfo& args) {
    const Napi::Env env = args.Env();
    const Size size = readSize(readObject(args[1], "canvas"));
    const size_t room = args[2].IsUndefined() ? 0 : lengthOf(args[2], "into", napi_uint8_array);
    size_t used = 0;
    const auto allocate = [&](size_t length) {
      if (length == 0 || length > room - used) return newArray(env, "Uint8Array", length).As<Napi::Uint8Array>();
      const auto into = args[2].As<Napi::Uint8Array>();
      used += length;
      return Napi::Uint8Array::New(env, length, into.ArrayBuffer(), into.ByteOffset() + used - length);
    };
    Napi::Array layers = Napi::Array::New(env);
    renderer().renderLayers(stampsOf(args[0], textureCount_), size.width, size.height,
                            [&](const Box& box, bool colored) {
                              const Size sides{box.right - box.left, box.bottom - box.top};
                              Napi::Object layer = Napi::Object::New(env);
                              const auto addPlanes = [&](const char* name, int count) {
                                auto planes = allocate(count * sides.pixels());
                                layer.Set(name, planes);
                                return planes.Data();
                              };
                              layer.Set("left", box.left);
                              layer.Set("top", box.top);
                              layer.Set("width", sides.width);
                              layer.Set("height", sides.height);
                              layers.Set(layers.Length(), layer);
                              return LayerPixels{addPlanes("alpha", 1), colored ? addPlanes("color", 3) : nullptr};
                            });
    return layers;
  }

  Napi::Value ssim(const Napi::CallbackInfo& args) {
    const Napi::Object target = readObject(args[1], "target");
    const Size size = readSize(target);
    const size_t length = size.pixels() * 4;
    const float scale = readFloat(args[2], "weight") / float(3 * size.pixels());
    const Napi::Value data = target.Get("data"), weight = target.Get("weight");
    const SsimPass pass{size.width,
                        size.height,
                        floatsOf(args[0], "the image", length),
                        floatsOf(data, "target", length),
                        weight.IsUndefined() ? nullptr : floatsOf(weight, "weight", size.pixels()),
                        floatsOf(args[3], "gradient", length),
                        scale};
    return Napi::Number::New(args.Env(), renderer().ssim(pass));
  }

  void setRules(const Napi::CallbackInfo& args) {
    RuleSizes sizes;
    const Rules rules = readRules(args[0], sizes);
    rules_ = {};
    renderer().descent().setRules(rules);
    rules_ = sizes;
    lastTexture_ = std::max(lastTexture_, rules_.lastTexture);
  }

  void loadStamps(const Napi::CallbackInfo& args) {
    const size_t count = (lengthOf(args[0], "records", napi_float32_array) + kRecordFloats - 1) / kRecordFloats;
    if (count > kMostStamps / 4) refuse(args.Env(), "records", "number at most 2^22");
    const auto* records = reinterpret_cast<const Record*>(finiteFloats(args[0], "records", count * kRecordFloats));
    const float last = checkRecords(args.Env(), records, count);
    ruledDescent().loadStamps(records, int(count));
    lastTexture_ = std::max(last, rules_.lastTexture);
  }

  void setPenalties(const Napi::CallbackInfo& args) {
    const Penalties penalties = readPenalties(args[0]);
    renderer().descent().setPenalties(penalties);
  }

  Napi::Value readStamps(const Napi::CallbackInfo& args) {
    const bool best = args[0].ToBoolean();
    const Napi::Value records =
        !args[1].IsUndefined()
            ? args[1]
            : newArray(args.Env(), "Float32Array", size_t(ruledDescent().stampCount(best)) * kRecordFloats);
    Descent& descent = ruledDescent();
    float* floats = floatsOf(records, "records", size_t(descent.stampCount(best)) * kRecordFloats);
    descent.readStamps(best, reinterpret_cast<Record*>(floats));
    return records;
  }

  Napi::Value descend(const Napi::CallbackInfo& args) {
    const Napi::Env env = args.Env();
    const int count = ruledDescent().stampCount(false), views = views_;
    const RuleSizes rules = rules_;
    const std::vector<Step> steps = readSteps(args[0], rules, views, count);
    Descent& descent = drawableDescent();
    // A getter of the steps could have made other calls.
    const bool same = count == descent.stampCount(false) && views == views_ && rules.pools == rules_.pools;
    if (!same || !(rules.canvas == rules_.canvas && target_ == rules_.canvas)) {
      throw std::logic_error("descend needs a target of the rules' size: call setTarget first");
    }
    size_t sites = descent.siteCount();
    for (const Step& step : steps) sites = step.probes ? sitesOf(step.probing) : sites;
    float* scores = args[1].IsUndefined() ? nullptr : floatsOf(args[1], "scores", count + sites);
    if (scores && !steps.back().surveys) refuse(env, "scores", "go with a last step that surveys");
    std::vector<Outcome> outcomes(steps.size());
    descent.descend(steps, outcomes.data(), scores);

    Napi::Array results = Napi::Array::New(env);
    for (const auto& [totals, kept, unused] : outcomes) {
      Napi::Object result = Napi::Object::New(env);
      Napi::Array bare = Napi::Array::New(env);
      for (uint32_t c = 0; c < 3; c++) bare.Set(c, totals.bareError[c]);
      result.Set("loss", totals.loss);
      result.Set("squaredError", totals.squaredError);
      result.Set("bareError", bare);
      result.Set("bareSquared", totals.bareSquared);
      result.Set("kept", kept != 0);
      results.Set(results.Length(), result);
    }
    return results;
  }

  void arrange(const Napi::CallbackInfo& args) {
    const size_t count = lengthOf(args[0], "order", napi_int32_array);
    const auto* order = static_cast<const int32_t*>(elementsOf(args[0], "order", napi_int32_array, count));
    Descent& descent = ruledDescent();
    const int sources = descent.stampCount(false) + descent.siteCount();
    if (count > kMostStamps / 4 ||
        std::any_of(order, order + count, [&](int32_t k) { return k < 0 || k >= sources; })) {
      refuse(args.Env(), "order", "name stamps and sites, of which there are " + std::to_string(sources));
    }
    descent.arrange(order, int(count));
  }

  void drawStamps(const Napi::CallbackInfo& args) {
    const Background background = readBackground(args[0]);
    drawableDescent().drawStamps(background, floatsOf(args[1], "the image", rules_.canvas.pixels() * 4));
  }

  Descent& ruledDescent() {
    Descent& descent = renderer().descent();
    if (rules_.canvas.pixels() == 0) throw std::logic_error("The descent has no rules: call setRules first");
    return descent;
  }

  Descent& drawableDescent() {
    if (lastTexture_ >= float(textureCount_)) throw std::logic_error("A stamp names a texture that is not there.");
    return ruledDescent();
  }

  void dispose(const Napi::CallbackInfo&) { renderer_.reset(); }

  std::unique_ptr<Renderer> renderer_;
  size_t textureCount_ = 0;
  Size target_{0, 0};
  int views_ = 1;
  RuleSizes rules_;
  // The highest that the descent's stamps can name.
  float lastTexture_ = 0;
};

Napi::Value variants(const Napi::CallbackInfo& args) {
  Napi::Array names = Napi::Array::New(args.Env());
  for (const std::string& name : rendererVariants()) names.Set(names.Length(), name);
  return names;
}

template <bool (*Ask)()>
Napi::Value answer(const Napi::CallbackInfo& args) {
  return Napi::Boolean::New(args.Env(), Ask());
}

// glibc learns to keep large freed buffers, in a heap for each thread, so a process that makes picture after picture
// keeps growing. This has it give them back instead. Returns whether it took the request, so false with any other.
bool returnLargeBuffers() {
#ifdef __GLIBC__
  constexpr int kLargeBytes = 256 * 1024;
  return mallopt(M_MMAP_THRESHOLD, kLargeBytes) != 0;
#else
  return false;
#endif
}

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  exports.Set("isLost", Napi::Function::New<answer<rendererIsLost>>(env));
  exports.Set("keepFullSpeed", Napi::Function::New<answer<keepFullSpeed>>(env));
  exports.Set("returnLargeBuffers", Napi::Function::New<answer<returnLargeBuffers>>(env));
  exports.Set("variants", Napi::Function::New<variants>(env));
  exports.Set("Renderer", Binding::define(env));
  for (const auto& [name, define] : extraExports()) exports.Set(name, define(env));
  return exports;
}

}  // namespace

NODE_API_MODULE(diffbmp, initialize)

}  // namespace diffbmp
