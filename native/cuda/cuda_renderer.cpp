// The CUDA backend: keeps the textures and the target on the card, and runs each call as a few kernels.
#include <cmath>
#include <deque>
#include <stdexcept>

#include "../core/descent/descent.h"
#include "device_view.h"
#include "layer_queue.h"

namespace diffbmp {
namespace {

struct Variant {
  const char* id;
  Precision precision;
  // 0 leaves it to tileSideFor.
  int tileSide;
};

constexpr Variant kVariants[] = {{"single", Precision::kSingle, 0},     {"single-16", Precision::kSingle, 16},
                                 {"single-32", Precision::kSingle, 32}, {"half", Precision::kHalf, 0},
                                 {"half-16", Precision::kHalf, 16},     {"half-32", Precision::kHalf, 32}};

// Small tiles keep more warps on a multiprocessor. But every tile reads a bit for every stamp, so where there are very
// many of both, large ones are taken. No card has yet said where that starts to pay.
int tileSideFor(const Canvas& canvas, int stampCount) {
  return size_t(canvas.width) * canvas.height > 1024 * 1024 && stampCount > 16384 ? 32 : 16;
}

float largestOf(const Penalty& penalty) {
  return std::max({std::fabs(penalty.mse), std::fabs(penalty.l1), std::fabs(penalty.huber)});
}

Penalty scaled(const Penalty& penalty, double scale) {
  return {float(penalty.mse * scale), float(penalty.l1 * scale), float(penalty.huber * scale)};
}

class CudaRenderer final : public Renderer {
 public:
  CudaRenderer(Device device, Variant variant) : device_(std::move(device)), variant_(variant) { device_.select(); }

  std::string detail() const override {
    return device_.name + (variant_.precision == Precision::kHalf ? ", half precision" : ", single precision");
  }

  void setTextures(const std::vector<SourceTexture>& sources) override {
    TextureSet set(sources);
    for (size_t k = 0; k < sources.size(); k++) set.pack(int(k), sources[k]);
    device_.select();
    const uint32_t* words = words_.upload(set.words.data(), set.wordCount);
    for (Level& level : set.levels) level.words = words + (level.words - set.words.data());
    levels_.upload(set.levels.data(), set.levels.size());
    textures_.upload(set.textures.data(), set.textures.size());
    anyColored_ = std::any_of(set.textures.begin(), set.textures.end(), [](const Texture& t) { return t.colored; });
    hostTextures_ = std::move(set.textures);
    hostLevels_ = std::move(set.levels);
  }

  void setTarget(const Target& target) override {
    device_.select();
    while (int(views_.size()) < target.viewCount()) views_.emplace_back();
    for (int k = 0; k < target.viewCount(); k++) views_[k].fill(target, k, variant_.precision, image_);
  }

  void render(Stamps stamps, const Canvas& canvas, float* rgba) override {
    draw(send(stamps), stamps.count, canvas, rgba);
  }

  Totals step(Stamps stamps, const StepRequest& request, GradientRow* gradients) override {
    Pass pass = beginStep(send(stamps), stamps.count, views_[0], request.background);
    pass.survey = request.survey;
    pass.skipFrozen = request.skipFrozen;
    if (request.residual) {
      // Skipped tiles keep what the caller has there.
      pass.output = pass.skipFrozen ? image_.upload(request.residual, floatsIn(pass)) : image_.reserve(floatsIn(pass));
    }
    Totals totals;
    TotalUp totalUp = finishStep(pass, request.loss, nullptr, gradients_.reserve(stamps.count));
    gradients_.download(gradients, stamps.count);
    ExactSums sums;
    sums_.download(&sums, 1, stamps.count);
    totalUp.sums = &sums, totalUp.totals = &totals;
    totalUp(0);
    if (request.residual) image_.download(request.residual, floatsIn(pass));
    return totals;
  }

  void backward(Stamps stamps, const Canvas& canvas, const float* byRgba, GradientRow* gradients) override {
    Pass pass = beginPass(send(stamps), stamps.count, canvas);
    pass.byImage = image_.upload(byRgba, floatsIn(pass));
    pass.byImageScale = scaleToOne(largestMagnitude(byRgba, floatsIn(pass)));
    pass.skipFrozen = true;
    runTiles(pass, 1 / pass.byImageScale, gradients_.reserve(stamps.count));
    gradients_.download(gradients, stamps.count);
  }

  void renderLayers(Stamps stamps, int width, int height, const LayerAllocator& allocate) override {
    device_.select();
    LayerQueue queue;
    for (int i = 0; i < stamps.count; i++) {
      const Placed stamp = place(stamps.rows[i], hostTextures_.data(), hostLevels_.data(), width, height);
      queue.add(stamp, allocate(stamp.box, stamp.colored));
    }
    queue.flush();
  }

  Descent& descent() override {
    device_.select();
    return descent_;
  }

  // The rest is what DescentOn needs of a machine.
  template <class T>
  using Array = DeviceArray<T>;

  template <class Task>
  void forEach(int count, const Task& task, int = 0) {
    launchTask(count, task);
  }

  void reserve(int rows, int width, int height) {
    const int mostSets = groupsOver(width, 16) + groupsOver(height, 16) + 1;
    placed_.reserve(rows), sums_.reserve(size_t(rows) + 1);
    sets_.reserve(size_t(mostSets) * groupsOver(rows, kWarpSize));
    image_.reserve(size_t(width) * height * 4);
  }

  View view(int index) const { return views_[index]; }

  void draw(const StampRow* rows, int count, const Canvas& canvas, float* rgba) {
    Pass pass = beginPass(rows, count, canvas);
    pass.output = image_.reserve(floatsIn(pass));
    launchRender(pass, anyColored_);
    image_.download(rgba, floatsIn(pass));
  }

  const float* differentiate(const StampRow* rows, int count, const Step& step, GradientRow* gradients,
                             Totals* totals) {
    Pass pass = beginStep(rows, count, views_[step.view], step.background);
    pass.survey = step.surveys;
    pass.skipFrozen = step.skipFrozen;
    if (step.probes) {
      pass.output = pass.skipFrozen ? image_.zeros(floatsIn(pass)) : image_.reserve(floatsIn(pass));
      pass.guides = true, pass.overshoot = step.probing.overshoot;
      pass.guideCoverage = step.loss.coverage * pass.weightScale;
    }
    TotalUp totalUp = finishStep(pass, step.loss, step.byImage, gradients);
    totalUp.totals = totals;
    launchTask(1, totalUp);
    return pass.output;
  }

 private:
  static size_t floatsIn(const Pass& pass) { return size_t(pass.bins.width) * pass.bins.height * 4; }
  static double pixelShare(const Pass& pass) { return 1.0 / pass.bins.width / pass.bins.height; }

  const StampRow* send(Stamps stamps) {
    device_.select();
    return rows_.upload(stamps.rows, stamps.count);
  }

  Pass beginPass(const StampRow* rows, int count, const Canvas& canvas) {
    Pass pass{};
    pass.background = canvas.background;
    pass.weightScale = 1;
    Bins& bins = pass.bins;
    bins.width = canvas.width, bins.height = canvas.height;
    bins.tileSide = variant_.tileSide ? variant_.tileSide : tileSideFor(canvas, count);
    bins.across = groupsOver(canvas.width, bins.tileSide), bins.down = groupsOver(canvas.height, bins.tileSide);
    bins.stampCount = count, bins.wordsPerSet = groupsOver(count, kWarpSize);
    bins.stamps = placed_.reserve(count);
    bins.sets = sets_.reserve(size_t(bins.setCount()) * bins.wordsPerSet);
    launchBinning(rows, textures_.data(), levels_.data(), bins);
    return pass;
  }

  Pass beginStep(const StampRow* rows, int count, const DeviceView& view, const Background& background) {
    Pass pass = beginPass(rows, count, {view.width, view.height, background});
    pass.target = view.pixels.data();
    pass.weight = view.weighted ? view.weight.data() : nullptr;
    pass.weightScale = view.weightScale;
    return pass;
  }

  // `byImage` is in host memory, or null. Returns the task that will give the totals, as yet with nowhere to put them.
  TotalUp finishStep(Pass pass, const PixelLoss& loss, const float* byImage, GradientRow* gradients) {
    // The kernel takes the loss times `scale`. The colour terms get part of that through their weights.
    const double share = pixelShare(pass);
    const double colorSize = double(std::max(largestOf(loss.color), largestOf(loss.grey))) / pass.weightScale;
    const double givenSize = byImage ? largestMagnitude(byImage, floatsIn(pass)) / share : 0;
    const double scale = scaleToOne(std::max({colorSize, givenSize, double(std::fabs(loss.coverage))}));
    pass.loss = {scaled(loss.color, scale / pass.weightScale), scaled(loss.grey, scale / pass.weightScale),
                 float(loss.coverage * scale), loss.lessCoverage};
    if (byImage) pass.byImage = byImage_.upload(byImage, floatsIn(pass)), pass.byImageScale = float(scale / share);
    runTiles(pass, float(share / scale), gradients);
    return {sums_.data() + pass.bins.stampCount, share, scale, pass.weightScale, nullptr};
  }

  void runTiles(Pass pass, float scale, GradientRow* gradients) {
    pass.sums = sums_.zeros(size_t(pass.bins.stampCount) + 1);
    launchDifferentiate(pass, anyColored_, variant_.precision);
    launchFinish(pass, scale, float(pixelShare(pass) / pass.weightScale), gradients);
  }

  const Device device_;
  const Variant variant_;

  DeviceArray<uint32_t> words_;
  DeviceArray<Level> levels_;
  DeviceArray<Texture> textures_;
  // Copies for placing layers, whose boxes the host needs first. The levels point into `words_`.
  std::vector<Level> hostLevels_;
  std::vector<Texture> hostTextures_;
  bool anyColored_ = false;

  std::deque<DeviceView> views_;
  DeviceArray<StampRow> rows_;
  DeviceArray<Placed> placed_;
  DeviceArray<uint32_t> sets_;
  DeviceArray<ExactSums> sums_;
  DeviceArray<GradientRow> gradients_;
  // Whichever picture the call moves: the image, the residual, the guide, or `backward`'s gradient by the image.
  DeviceArray<float> image_;
  // A step's gradient by the image, which it may need beside the guide.
  DeviceArray<float> byImage_;
  DescentOn<CudaRenderer> descent_{*this};
};

}  // namespace

std::vector<std::string> rendererVariants() {
  findDevice();
  std::vector<std::string> ids;
  for (const Variant& variant : kVariants) ids.push_back(variant.id);
  return ids;
}

bool rendererIsLost() { return deviceIsLost(); }

std::unique_ptr<Renderer> createRenderer(const std::string& id, int) {
  for (const Variant& variant : kVariants) {
    if (id == variant.id) return std::make_unique<CudaRenderer>(findDevice(), variant);
  }
  throw std::invalid_argument("The cuda backend has no variant " + id + ".");
}

}  // namespace diffbmp
