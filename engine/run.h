// What every operator of one evaluation shares.
#pragma once

#include <chrono>
#include <cstddef>
#include <functional>
#include <optional>

#include "base/pace.h"
#include "joins/join_table.h"
#include "store/node_source.h"

namespace xpart {

class Store;

// How structural joins are to be done. A limit of 0 leaves the choice to the algorithm.
struct JoinSettings {
  const JoinMethod* method = all_joins().data();
  std::int64_t memory = 0;
  std::int64_t partitions = 0;
};

class Run {
 public:
  // `store` is null for XML that was passed as a value. `check_interrupt` throws to stop the run.
  Run(NodeSource& source, Store* store, JoinSettings join, std::function<void()> check_interrupt)
      : source_(source), store_(store), join_(join), check_interrupt_(std::move(check_interrupt)) {}

  NodeSource& source() const { return source_; }
  const PathSummary& summary() const { return source_.summary(); }
  Store* store() const { return store_; }
  const JoinSettings& join() const { return join_; }
  const JoinMethod& method() const { return *join_.method; }

  // It stands still during a run.
  std::chrono::system_clock::time_point now() {
    if (!now_) now_ = std::chrono::system_clock::now();
    return *now_;
  }

  // A loop that may run long reports its work here, in about a unit for each node, and so can be interrupted.
  void spend(std::size_t work) {
    work_ += work;
    if (work_ - checked_work_ < kStride) return;
    checked_work_ = work_;
    check_interrupt_();
  }
  std::size_t work() const { return work_; }
  // For the loops that have no Run at hand.
  Pacer pacer() const { return Pacer(check_interrupt_); }

 private:
  NodeSource& source_;
  Store* store_;
  JoinSettings join_;
  std::function<void()> check_interrupt_;
  std::size_t work_ = 0;
  std::size_t checked_work_ = 0;
  std::optional<std::chrono::system_clock::time_point> now_;
};

}  // namespace xpart
