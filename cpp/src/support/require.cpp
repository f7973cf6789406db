#include "support/require.hpp"

#include <cmath>
#include <sstream>
#include <stdexcept>

namespace sinrpower {

std::string to_text(double value) {
  std::ostringstream text;
  text.precision(10);
  text << (std::isnan(value) ? std::abs(value) : value);
  return text.str();
}

void reject(std::string_view name, double value, std::string_view rule) {
  throw std::invalid_argument(std::string(name) + " is " + to_text(value) + ", but must be " +
                              std::string(rule));
}

void reject_entry(std::string_view name, std::size_t index, double value, std::string_view rule,
                  std::size_t columns) {
  const std::string place =
      columns == 0 ? std::to_string(index)
                   : std::to_string(index / columns) + ", " + std::to_string(index % columns);
  reject(std::string(name) + "[" + place + "]", value, rule);
}

void require_size(std::string_view name, std::size_t size, std::size_t expected) {
  if (size != expected) {
    throw std::invalid_argument(std::string(name) + " has " + std::to_string(size) +
                                " values, but needs " + std::to_string(expected));
  }
}

void require_non_negative(std::string_view name, std::span<const double> values,
                          std::size_t columns) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i]) || values[i] < 0) {
      reject_entry(name, i, values[i], "finite and not negative", columns);
    }
  }
}

void require_positive(std::string_view name, std::span<const double> values) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i]) || values[i] <= 0) {
      reject_entry(name, i, values[i], "finite and positive");
    }
  }
}

void require_at_least_zero(std::string_view name, double value) {
  if (!std::isfinite(value) || value < 0) reject(name, value, "finite and not negative");
}

void require_time_limit(double seconds) {
  if (std::isnan(seconds) || seconds <= 0) reject("time_limit", seconds, "positive");
}

void require_prices(std::span<const double> prices, std::size_t stations) {
  require_size("prices", prices.size(), stations);
  require_non_negative("prices", prices);
  for (std::size_t i = 0; i < stations; ++i) {
    if (prices[i] > 1e200) reject_entry("prices", i, prices[i], "at most 1e200");
  }
}

}  // namespace sinrpower
