#include "thread_pool.h"

#include <chrono>
#include <utility>

#if defined(__x86_64__) || defined(_M_X64)
#include <xmmintrin.h>
#endif

namespace diffbmp {
namespace {

// Between two steps TypeScript runs for less than this, and waking a thread costs a good part of a step. Any longer,
// and the cores would stay busy through work that has no use for them.
constexpr std::chrono::microseconds kSpinTime(300);

// Returns whether `ready` came true in that time. It does not yield, for which macOS lowers a thread's priority.
template <class Ready>
bool spinUntil(Ready ready) {
  const auto until = std::chrono::steady_clock::now() + kSpinTime;
  for (unsigned turn = 1; !ready(); turn++) {
    if (turn % 32 == 0 && std::chrono::steady_clock::now() > until) return false;
#if defined(__x86_64__) || defined(_M_X64)
    _mm_pause();
#elif defined(__aarch64__)
    __asm__ volatile("isb");
#endif
  }
  return true;
}

// Transmittance behind many stamps falls into the denormal range, which is very slow on x86. The mode is put back
// afterwards, because JavaScript runs on the calling thread.
struct FlushDenormals {
#if defined(__x86_64__) || defined(_M_X64)
  const unsigned before = _mm_getcsr();
  FlushDenormals() { _mm_setcsr(before | 0x8040); }
  ~FlushDenormals() { _mm_setcsr(before); }
#endif
};

// The pool that was last shared, and the thread that calls it.
struct {
  std::mutex mutex;
  std::weak_ptr<ThreadPool> pool;
  std::thread::id caller;

  std::shared_ptr<ThreadPool> ifOurs() const { return caller == std::this_thread::get_id() ? pool.lock() : nullptr; }
} last;

}  // namespace

std::shared_ptr<ThreadPool> sharedPool(int threads) {
  if (threads == 1) return std::make_shared<ThreadPool>(1);
  const std::lock_guard<std::mutex> lock(last.mutex);
  std::shared_ptr<ThreadPool> pool = last.ifOurs();
  if (!pool || pool->size() != threads) pool = std::make_shared<ThreadPool>(threads);
  last.pool = pool, last.caller = std::this_thread::get_id();
  return pool;
}

std::shared_ptr<ThreadPool> openPool() {
  const std::lock_guard<std::mutex> lock(last.mutex);
  const std::shared_ptr<ThreadPool> pool = last.ifOurs();
  return pool ? pool : std::make_shared<ThreadPool>(1);
}

ThreadPool::ThreadPool(int threads) {
  try {
    for (int thread = 1; thread < threads; thread++) workers_.emplace_back([this, thread] { serve(thread); });
  } catch (...) {
    stop();
    throw;
  }
}

ThreadPool::~ThreadPool() { stop(); }

void ThreadPool::stop() {
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    stopping_ = true;
  }
  wake_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

void ThreadPool::run(int count, const Task& task) {
  task_ = &task;
  count_ = count;
  unfinished_ = count;
  unclaimed_ = count;
  if (count > 1 && sleeping_ > 0) {
    const std::lock_guard<std::mutex> lock(mutex_);
    wake_.notify_all();
  }
  drain(0);
  const auto finished = [this] { return unfinished_ == 0; };
  if (!spinUntil(finished)) {
    std::unique_lock<std::mutex> lock(mutex_);
    callerSleeps_ = true;
    finished_.wait(lock, finished);
    callerSleeps_ = false;
  }
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void ThreadPool::drain(int thread) {
  [[maybe_unused]] const FlushDenormals mode;
  for (int left = unclaimed_; left > 0; left = unclaimed_) {
    if (!unclaimed_.compare_exchange_weak(left, left - 1)) continue;
    try {
      (*task_)(count_ - left, thread);
    } catch (...) {
      const std::lock_guard<std::mutex> lock(mutex_);
      failure_ = std::current_exception();
    }
    if (--unfinished_ == 0 && callerSleeps_) {
      const std::lock_guard<std::mutex> lock(mutex_);
      finished_.notify_one();
    }
  }
}

void ThreadPool::serve(int thread) {
  const auto ready = [this] { return unclaimed_ > 0 || stopping_; };
  while (!stopping_) {
    drain(thread);
    if (spinUntil(ready)) continue;
    std::unique_lock<std::mutex> lock(mutex_);
    sleeping_++;
    wake_.wait(lock, ready);
    sleeping_--;
  }
}

}  // namespace diffbmp
