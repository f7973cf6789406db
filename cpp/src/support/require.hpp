#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

// Argument checks. Each throws std::invalid_argument naming the argument, index and value.
namespace sinrpower {

std::string to_text(double value);

[[noreturn]] void reject(std::string_view name, double value, std::string_view rule);

/// With `columns`, the flat `index` is shown as [row, column].
[[noreturn]] void reject_entry(std::string_view name, std::size_t index, double value,
                               std::string_view rule, std::size_t columns = 0);

void require_size(std::string_view name, std::size_t size, std::size_t expected);
void require_non_negative(std::string_view name, std::span<const double> values,
                          std::size_t columns = 0);
void require_positive(std::string_view name, std::span<const double> values);
void require_at_least_zero(std::string_view name, double value);
void require_time_limit(double seconds);
void require_prices(std::span<const double> prices, std::size_t stations);

}  // namespace sinrpower
