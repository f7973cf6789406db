#pragma once

#include <cmath>

// TEST(name) { CHECK(...); } in any file of this folder adds a test. A failed check ends its test.
// Tests with "threads" in their name also run under ThreadSanitizer.
namespace sinrpower::testing {

bool add_test(const char* name, void (*body)()) noexcept;

/// Each throws if its check fails.
void check(bool holds, const char* text, const char* file, int line);
void check_at_most(double left, double right, const char* text, const char* file, int line);

template <class Error, class Body>
bool throws(const Body& body) {
  try {
    body();
  } catch (const Error&) {
    return true;
  }
  return false;
}

}  // namespace sinrpower::testing

#define TEST(name)                                        \
  static void test_##name();                              \
  [[maybe_unused]] static const bool added_##name =       \
      ::sinrpower::testing::add_test(#name, test_##name); \
  static void test_##name()

#define CHECK(...) \
  ::sinrpower::testing::check(static_cast<bool>(__VA_ARGS__), #__VA_ARGS__, __FILE__, __LINE__)

#define CHECK_LE(left, right) \
  ::sinrpower::testing::check_at_most(left, right, #left " <= " #right, __FILE__, __LINE__)

#define CHECK_NEAR(left, right, tolerance) CHECK_LE(std::abs((left) - (right)), tolerance)

#define CHECK_THROWS(Error, ...) \
  CHECK(::sinrpower::testing::throws<Error>([&] { static_cast<void>(__VA_ARGS__); }))
