#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace sinrpower {

/// Stores open boxes, roughly sorted by their bounds. Each is a run of values at a numbered place,
/// so that threads can read and write their own.
class Shelves {
 public:
  using Place = std::uint32_t;

  /// The order is finest just above `floor`.
  Shelves(std::size_t values_each, double floor) : values_each_(values_each), floor_(floor) {}

  [[nodiscard]] bool empty() const { return shelves_.empty(); }
  [[nodiscard]] double bytes_in_use() const {
    const std::size_t boxes = pages_.size() * kPerPage - vacant_.size();
    return static_cast<double>(boxes * (values_each_ * sizeof(float) + sizeof(Place)));
  }

  /// No box's bound is above this.
  [[nodiscard]] float highest() const { return empty() ? 0 : shelves_.back().highest; }

  std::span<float> box(Place place) {
    return std::span(pages_[place / kPerPage])
        .subspan(place % kPerPage * values_each_, values_each_);
  }

  Place claim() {
    if (vacant_.empty()) {
      const auto first = static_cast<Place>(pages_.size() * kPerPage);
      pages_.emplace_back(kPerPage * values_each_);
      for (Place place = first + kPerPage; place > first;) vacant_.push_back(--place);
    }
    const Place place = vacant_.back();
    vacant_.pop_back();
    return place;
  }

  void release(std::span<const Place> places) {
    vacant_.insert(vacant_.end(), places.begin(), places.end());
  }

  void put(Place place, float bound) {
    // This never falls as the bound rises, so the top shelf has the highest.
    const double height = bound > floor_ ? std::sqrt(1 - floor_ / bound) : 0;
    const auto number = static_cast<std::size_t>(kShelves * height);
    if (number >= shelves_.size()) shelves_.resize(number + 1);
    shelves_[number].places.push_back(place);
    shelves_[number].highest = std::max(shelves_[number].highest, bound);
  }

  /// Up to `count` boxes from the top. They keep their places until those are released.
  std::vector<Place> take(std::size_t count) {
    std::vector<Place> taken;
    while (!empty() && taken.size() < count) {
      taken.push_back(shelves_.back().places.back());
      shelves_.back().places.pop_back();
      while (!empty() && shelves_.back().places.empty()) shelves_.pop_back();
    }
    return taken;
  }

 private:
  static constexpr Place kPerPage = 256;
  static constexpr double kShelves = 512;

  struct Shelf {
    std::vector<Place> places;
    float highest = 0;
  };

  std::size_t values_each_;
  double floor_;
  std::vector<std::vector<float>> pages_;
  std::vector<Place> vacant_;
  std::vector<Shelf> shelves_;  // The last is not empty.
};

}  // namespace sinrpower
