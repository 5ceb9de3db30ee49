#include "base/pace.h"

#include <utility>

namespace xpart {
namespace {

constinit thread_local const std::function<void()>* current_check = nullptr;

}  // namespace

Pacer::Pacer(const std::function<void()>& check) : outer_(std::exchange(current_check, &check)) {}

Pacer::~Pacer() { current_check = outer_; }

void Pacer::end_stride() {
  if (current_check != nullptr) (*current_check)();
}

}  // namespace xpart
