// The CPU backend: bins the stamps, spreads the tiles over the threads, and adds up each stamp's sums.
#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "../core/descent/descent.h"
#include "../core/large_buffer.h"
#include "bins.h"
#include "instruction_sets.h"
#include "tiled_view.h"

namespace diffbmp {
namespace {

// A tile whose stamps could make more hits than this, counted in blocks, is done in parts.
constexpr size_t kMostHitBlocks = size_t(1) << 17;
// A layer is drawn in tasks of about this many pixels.
constexpr int kLayerTaskPixels = 1 << 16;
// Each band of SSIM repeats six lines of its neighbours'.
constexpr int kSsimBandLines = 44;

// One thread's TileScratch.
class Scratch {
 public:
  TileScratch reserve(size_t visits, size_t blocksEach, bool colored) {
    const size_t blocks = visits * blocksEach + 1;
    return {hits_.reserve(blocks * hitFloats(colored))->values, blocks_.reserve(blocks), visits_.reserve(visits)};
  }

  // For any other use.
  float* floats(size_t count) { return hits_.reserve(count / kBlockPixels + 1)->values; }

 private:
  struct alignas(64) Block {
    float values[kBlockPixels];
  };
  LargeBuffer<Block> hits_;
  LargeBuffer<uint8_t> blocks_;
  LargeBuffer<VisitHits> visits_;
};

class CpuRenderer final : public Renderer {
 public:
  CpuRenderer(InstructionSet set, int threads)
      : set_(set), shared_(sharedPool(threads)), pool_(*shared_), scratch_(threads) {}

  std::string detail() const override {
    return set_.label + (", " + std::to_string(pool_.size())) + (pool_.size() == 1 ? " thread" : " threads");
  }

  void setTextures(const std::vector<SourceTexture>& sources) override {
    TextureSet textures(sources);
    pool_.run(int(sources.size()), [&](int k, int) { textures.pack(k, sources[k]); });
    WindowSet windows;
    if (set_.kernels->usesWindows) windows.build(textures, set_.kernels->sortsWindows, pool_);
    textures_ = std::move(textures);
    windows_ = std::move(windows);
    anyColored_ =
        std::any_of(textures_.textures.begin(), textures_.textures.end(), [](const Texture& t) { return t.colored; });
  }

  void setTarget(const Target& target) override {
    views_.resize(target.viewCount());
    std::atomic<bool> uniform{!target.weight};
    pool_.forEach(
        uniform ? target.height : 0,
        [&](int y) {
          const float* rgba = target.rgba + size_t(y) * target.width * 4;
          int partial = 0;
          for (int x = 0; x < target.width; x++) partial |= rgba[4 * x + 3] != 1;
          if (partial) uniform = false;
        },
        16);
    for (int k = 0; k < target.viewCount(); k++) views_[k].fill(target, k, uniform, pool_);
  }

  void render(Stamps stamps, const Canvas& canvas, float* rgba) override {
    Pass pass = beginPass(stamps, canvas);
    pass.output = rgba;
    pool_.run(bins_.tileCount(), [&](int index, int) { set_.kernels->runTile(pass, bins_.tile(index), {}); });
  }

  Totals step(Stamps stamps, const StepRequest& request, GradientRow* gradients) override {
    Pass pass = beginStep(stamps, views_[0], request.background, request.loss);
    pass.survey = request.survey;
    pass.output = request.residual;
    return finishStep(pass, request.skipFrozen, gradients);
  }

  void backward(Stamps stamps, const Canvas& canvas, const float* byRgba, GradientRow* gradients) override {
    Pass pass = beginPass(stamps, canvas);
    pass.byImage = byRgba;
    pass.byImageScale = 1;
    runTiles(pass, true, 1, gradients);
  }

  void renderLayers(Stamps stamps, int width, int height, const LayerAllocator& allocate) override {
    struct Band {
      Placed stamp;
      int top, bottom;
      LayerPixels pixels;
    };
    std::vector<Band> bands;
    for (int i = 0; i < stamps.count; i++) {
      const Placed stamp = place(stamps.rows[i], textures_.textures.data(), textures_.levels.data(), width, height);
      const LayerPixels pixels = allocate(stamp.box, stamp.colored);
      if (stamp.box.empty()) continue;
      const int lines = stamp.box.bottom - stamp.box.top,
                each = kLayerTaskPixels / (stamp.box.right - stamp.box.left) + 1;
      for (int top = 0; top < lines; top += each) bands.push_back({stamp, top, std::min(lines, top + each), pixels});
    }
    pool_.run(int(bands.size()), [&](int index, int) {
      const Band& band = bands[index];
      set_.kernels->drawLayer(band.stamp, band.top, band.bottom, band.pixels.alpha, band.pixels.color);
    });
  }

  double ssim(const SsimPass& pass) override {
    std::vector<double> losses((pass.height + kSsimBandLines - 1) / kSsimBandLines);
    pool_.run(int(losses.size()), [&](int band, int thread) {
      const int top = band * kSsimBandLines, bottom = std::min(pass.height, top + kSsimBandLines);
      losses[band] =
          set_.kernels->ssimBand(pass, top, bottom, scratch_[thread].floats(kSsimLines * ssimStride(pass.width)));
    });
    return std::accumulate(losses.begin(), losses.end(), 0.0);
  }

  Descent& descent() override { return descent_; }

  // The rest is what DescentOn needs of a machine.
  template <class T>
  using Array = LargeBuffer<T>;

  template <class Task>
  void forEach(int count, const Task& task, int batch = 128) {
    pool_.forEach(count, task, batch);
  }

  void reserve(int, int, int) {}
  View view(int index) const { return views_[index]; }
  void draw(const StampRow* rows, int count, const Canvas& canvas, float* rgba) { render({rows, count}, canvas, rgba); }

  const float* differentiate(const StampRow* rows, int count, const Step& step, GradientRow* gradients,
                             Totals* totals) {
    Pass pass = beginStep({rows, count}, views_[step.view], step.background, step.loss);
    const size_t pixels = size_t(pass.width) * pass.height;
    pass.survey = step.surveys;
    pass.byImage = step.byImage, pass.byImageScale = float(pixels);
    if (step.probes) {
      pass.output = guide_.reserve(4 * pixels);
      pass.guides = true, pass.overshoot = step.probing.overshoot;
      if (step.skipFrozen) std::fill_n(pass.output, 4 * pixels, 0.0f);
    }
    *totals = finishStep(pass, step.skipFrozen, gradients);
    return pass.output;
  }

 private:
  Pass beginStep(Stamps stamps, const TiledView& view, const Background& background, const PixelLoss& loss) {
    Pass pass = beginPass(stamps, {view.width, view.height, background});
    pass.target = view.blocks.data(), pass.masks = view.masks.data(), pass.uniform = view.uniform;
    pass.loss = loss;
    return pass;
  }

  Totals finishStep(const Pass& pass, bool skipFrozen, GradientRow* gradients) {
    const double share = 1.0 / pass.width / pass.height;
    runTiles(pass, skipFrozen, float(share), gradients);
    Totals totals{};
    for (const LossSums<float>& tile : tileLosses_) {
      totals.loss += share * tile.loss, totals.squaredError += share * tile.squaredError;
      for (int c = 0; c < 3; c++) totals.bareError[c] += share * tile.bareError[c];
      totals.bareSquared += share * tile.bareSquared;
    }
    return totals;
  }

  Pass beginPass(Stamps stamps, const Canvas& canvas) {
    bins_.build(stamps, textures_, canvas.width, canvas.height, pool_);
    Pass pass{};
    pass.width = canvas.width, pass.height = canvas.height;
    pass.background = canvas.background;
    pass.stamps = bins_.stamps().data();
    pass.windows = windows_.levels.data();
    return pass;
  }

  void runTiles(Pass pass, bool skipFrozen, float scale, GradientRow* gradients) {
    const std::vector<uint32_t>& firstSlots = bins_.firstSlots();
    pass.sums = sums_.reserve(firstSlots.back());
    tileLosses_.assign(bins_.tileCount(), {});
    pool_.run(bins_.tileCount(), [&](int index, int thread) {
      const Tile tile = bins_.tile(index);
      const auto frozen = [&](const Visit& visit) { return pass.stamps[visit.stamp].frozen; };
      if (skipFrozen && std::all_of(tile.visits, tile.visits + tile.visitCount, frozen)) return;
      tileLosses_[index] = differentiateTile(pass, tile, scratch_[thread]);
    });

    const float share = 1.0f / float(pass.width) / float(pass.height);
    pool_.forEach(int(bins_.stamps().size()), [&](int i) {
      TileSums total{};
      // A frozen stamp's slots on skipped tiles were never written.
      for (uint32_t slot = firstSlots[i]; slot < firstSlots[i + 1] && !pass.stamps[i].frozen; slot++) {
        for (int k = 0; k < kSumCount; k++) total.values[k] += pass.sums[slot].values[k];
      }
      gradients[i] = finishGradient(pass.stamps[i], total.values, scale, share);
    });
  }

  LossSums<float> differentiateTile(const Pass& pass, Tile tile, Scratch& memory) const {
    int blocks = kTileBlocks;
    while (blocks > 1 && size_t(tile.visitCount) * blocks > kMostHitBlocks) blocks /= 2;
    const TileScratch scratch = memory.reserve(tile.visitCount, blocks, anyColored_);
    LossSums<float> total{};
    for (int first = 0; first < kTileBlocks; first += blocks) {
      tile.blocks = ~uint64_t(0) >> (kTileBlocks - blocks) << first;
      tile.addsToSums = first > 0;
      const LossSums<float> part = set_.kernels->runTile(pass, tile, scratch);
      total.loss += part.loss, total.squaredError += part.squaredError;
      for (int c = 0; c < 3; c++) total.bareError[c] += part.bareError[c];
      total.bareSquared += part.bareSquared;
    }
    return total;
  }

  const InstructionSet set_;
  const std::shared_ptr<ThreadPool> shared_;
  ThreadPool& pool_;
  std::vector<Scratch> scratch_;
  TextureSet textures_;
  WindowSet windows_;
  bool anyColored_ = false;
  std::vector<TiledView> views_;
  Bins bins_;
  LargeBuffer<TileSums> sums_;
  std::vector<LossSums<float>> tileLosses_;
  LargeBuffer<float> guide_;
  DescentOn<CpuRenderer> descent_{*this};
};

}  // namespace

std::vector<std::string> rendererVariants() {
  std::vector<std::string> ids;
  for (const InstructionSet& set : supportedInstructionSets()) ids.push_back(set.id);
  return ids;
}

bool rendererIsLost() { return false; }

std::unique_ptr<Renderer> createRenderer(const std::string& variant, int threads) {
  for (const InstructionSet& set : supportedInstructionSets()) {
    if (variant == set.id) return std::make_unique<CpuRenderer>(set, threads);
  }
  throw std::invalid_argument("This processor cannot run the instruction set " + variant + ".");
}

}  // namespace diffbmp
