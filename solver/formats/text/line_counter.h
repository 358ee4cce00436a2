#pragma once

#include <algorithm>
#include <cstddef>

#include "solver/syntax/source.h"

namespace rulesmith {

/// Tells the lines of places in a source. For places in order, that takes one pass in all.
class LineCounter {
 public:
  explicit LineCounter(const Source& source) : start_(source.text().data()), counted_(start_) {}

  size_t line_of(Place place) {
    if (place.data() < counted_) *this = LineCounter(start_);
    line_ += static_cast<size_t>(std::count(counted_, place.begin(), '\n'));
    counted_ = place.data();
    return line_;
  }
  size_t offset_of(Place place) const { return static_cast<size_t>(place.data() - start_); }

 private:
  explicit LineCounter(const char* start) : start_(start), counted_(start) {}

  const char* start_;
  const char* counted_;  // `line_` is the line of this place.
  size_t line_ = 1;
};

}  // namespace rulesmith
