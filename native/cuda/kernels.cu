// The CUDA kernels and their launches. The tests compile this same file with g++, against test/cuda/emulation/.
#include "../core/descent/tasks.h"
#include "device.h"
#include "kernel/binning.cuh"
#include "kernel/layer.cuh"
#include "kernel/tile.cuh"

namespace diffbmp {
namespace {

template <class... Parameters, class... Arguments>
void launch(const char* doing, void (*kernel)(Parameters...), dim3 grid, int threads, Arguments... arguments) {
  if (grid.x == 0) return;
  cudaLaunchConfig_t config{};
  config.gridDim = grid;
  config.blockDim = dim3(threads);
  check(cudaLaunchKernelEx(&config, kernel, arguments...), doing);
}

// One thread for each of `count` things.
template <class Kernel, class... Arguments>
void launchEach(const char* doing, Kernel kernel, int count, Arguments... arguments) {
  launch(doing, kernel, dim3(groupsOver(count, kPlainThreads)), kPlainThreads, arguments...);
}

// One block for each tile.
void launchTiles(const char* doing, void (*kernel)(Pass), const Pass& pass) {
  const Bins& bins = pass.bins;
  launch(doing, kernel, dim3(bins.across, bins.down), bins.tileSide * bins.tileSide / kThreadPixels, pass);
}

template <class Task>
__global__ void __launch_bounds__(kPlainThreads) runTask(int count, const Task task) {
  if (gridIndex() < count) task(gridIndex());
}

}  // namespace

template <class Task>
void launchTask(int count, const Task& task) {
  launchEach("working on the stamps", runTask<Task>, count, count, task);
}

template void launchTask(int, const WriteRows&);
template void launchTask(int, const TotalUp&);
template void launchTask(int, const Judge&);
template void launchTask(int, const Appraise&);
template void launchTask(int, const Pull&);
template void launchTask(int, const Locate&);
template void launchTask(int, const Advance&);
template void launchTask(int, const SumLine&);
template void launchTask(int, const SumLines&);
template void launchTask(int, const ProbeSite&);
template void launchTask(int, const Arrange&);

void launchBinning(const StampRow* rows, const Texture* textures, const Level* levels, const Bins& bins) {
  launchEach("binning the stamps", binStamps, bins.stampCount, rows, textures, levels, bins);
}

void launchRender(const Pass& pass, bool colored) {
  launchTiles("drawing", colored ? renderTiles<true> : renderTiles<false>, pass);
}

void launchDifferentiate(const Pass& pass, bool colored, Precision precision) {
  const auto single = colored ? differentiateTiles<Single, true> : differentiateTiles<Single, false>;
  const auto half = colored ? differentiateTiles<Half, true> : differentiateTiles<Half, false>;
  launchTiles("differentiating", precision == Precision::kHalf ? half : single, pass);
}

void launchFinish(const Pass& pass, float scale, float pixelShare, GradientRow* gradients) {
  launchEach("adding up the gradients", finishGradients, pass.bins.stampCount, pass, scale, pixelShare, gradients);
}

void launchLayers(const LayerRun* runs, int count, uint8_t* bytes) {
  launch("drawing layers", drawLayers, dim3(count), kPlainThreads, runs, bytes);
}

void launchPackTarget(const float* rgba, int pixels, void* halves) {
  launchEach("packing the target", packTarget, pixels, reinterpret_cast<const float4*>(rgba), pixels,
             static_cast<Half::Pixel*>(halves));
}

}  // namespace diffbmp
