#pragma once

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

namespace diffbmp {

// Threads that live as long as their renderers. The calling thread works too, and never waits for one to wake up.
class ThreadPool {
 public:
  using Task = std::function<void(int index, int thread)>;

  explicit ThreadPool(int threads);
  ~ThreadPool();

  int size() const { return int(workers_.size()) + 1; }
  // Runs task(0) to task(count − 1), and rethrows here if one of them throws.
  void run(int count, const Task& task);

  // Runs body(0) to body(count − 1), `batch` to a task.
  template <class Body>
  void forEach(int count, const Body& body, int batch = 128) {
    run((count + batch - 1) / batch, [&](int task, int) {
      // A copy of its own, which the compiler knows that no store can change.
      const Body own = body;
      for (int i = task * batch, end = std::min(count, i + batch); i < end; i++) own(i);
    });
  }

 private:
  void serve(int thread);
  void drain(int thread);
  void stop();

  std::vector<std::thread> workers_;
  // These two are only read after a task has been claimed, and stay as they are until all have finished.
  const Task* task_ = nullptr;
  int count_ = 0;
  std::atomic<int> unclaimed_{0}, unfinished_{0}, sleeping_{0};
  std::atomic<bool> stopping_{false}, callerSleeps_{false};
  std::mutex mutex_;
  std::condition_variable wake_, finished_;
  std::exception_ptr failure_;
};

// Renderers that one thread calls take turns, so they share a pool, whose spinning then cannot hold up another's work.
std::shared_ptr<ThreadPool> sharedPool(int threads);
// For work on a job's behalf: the last pool of several threads that this thread has open, or else this thread alone.
std::shared_ptr<ThreadPool> openPool();

}  // namespace diffbmp
