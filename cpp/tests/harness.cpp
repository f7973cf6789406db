// Runs every test whose name contains the first argument, or all of them.
#include "harness.hpp"

#include <exception>
#include <iostream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace sinrpower::testing {
namespace {

struct Test {
  std::string_view name;
  void (*body)();
};

std::vector<Test>& all_tests() {
  static std::vector<Test> tests;
  return tests;
}

struct Failure : std::runtime_error {
  using runtime_error::runtime_error;
};

bool passes(const Test& test) {
  try {
    test.body();
    return true;
  } catch (const Failure& failure) {
    std::cout << "FAILED " << test.name << ": " << failure.what() << '\n';
  } catch (const std::exception& error) {
    std::cout << "FAILED " << test.name << " threw: " << error.what() << '\n';
  }
  return false;
}

}  // namespace

bool add_test(const char* name, void (*body)()) noexcept {
  all_tests().push_back({name, body});
  return true;
}

void check(bool holds, const char* text, const char* file, int line) {
  if (!holds) throw Failure(std::string(file) + ':' + std::to_string(line) + ": " + text);
}

void check_at_most(double left, double right, const char* text, const char* file, int line) {
  if (left <= right) return;
  std::ostringstream message;
  message.precision(17);
  message << text << " with " << left << " and " << right;
  check(false, message.str().c_str(), file, line);
}

}  // namespace sinrpower::testing

int main(int argc, char** argv) {
  const std::string_view filter = argc > 1 ? argv[1] : "";
  int passed = 0;
  int failed = 0;
  for (const auto& test : sinrpower::testing::all_tests()) {
    if (test.name.find(filter) == std::string_view::npos) continue;
    ++(sinrpower::testing::passes(test) ? passed : failed);
  }
  std::cout << passed << " passed, " << failed << " failed\n";
  return failed == 0 && passed > 0 ? 0 : 1;
}
