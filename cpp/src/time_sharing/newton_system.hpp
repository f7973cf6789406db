#pragma once

#include <Eigen/Cholesky>
#include <cmath>
#include <vector>

#include "time_sharing/block_rows.hpp"

namespace sinrpower {

/// The master problem's equations in the rows' prices and the blocks' slot values. Only the links
/// that several blocks share tie those together. So each block is factorised by itself, and then
/// the Schur complement on the shared links.
class NewtonSystem {
 public:
  explicit NewtonSystem(const BlockRows& rows) : rows_(rows), blocks_(rows.blocks()) {
    const Eigen::ArrayXd counts = rows.link_sums(Eigen::ArrayXd::Ones(rows.size()));
    for (int link = 0; link < counts.size(); ++link) {
      number_of_.push_back(counts[link] > 1 ? static_cast<int>(shared_.size()) : -1);
      if (counts[link] > 1) shared_.push_back(link);
    }
    for (int block = 0; block < rows.blocks(); ++block) {
      for (int row = 0; row < rows.size_of(block); ++row) {
        const int number = number_of_[rows.link_of(rows.first_row(block) + row)];
        if (number < 0) continue;
        blocks_[block].shared_rows.push_back(row);
        blocks_[block].numbers.push_back(number);
      }
    }
  }

  /// The multiplications of factorise(), roughly.
  [[nodiscard]] double products() const {
    const auto cube = [](std::size_t size) { return std::pow(static_cast<double>(size), 3); };
    double total = cube(shared_.size());
    for (int block = 0; block < rows_.blocks(); ++block) {
      total += cube(rows_.size_of(block)) + 8 * cube(blocks_[block].shared_rows.size());
    }
    return total / 6;
  }

  /// Returns false if rounding has left the system singular.
  bool factorise(const Eigen::ArrayXd& per_column, const Eigen::ArrayXd& per_row,
                 const Eigen::ArrayXd& stiffness) {
    Eigen::MatrixXd complement = stiffness(shared_).matrix().asDiagonal();
    for (int index = 0; index < rows_.blocks(); ++index) {
      Piece& block = blocks_[index];
      Eigen::MatrixXd normal = rows_.normal_matrix(index, per_column);
      for (int row = 0; row < rows_.size_of(index); ++row) {
        const int link = rows_.link_of(rows_.first_row(index) + row);
        normal(row, row) += per_row[rows_.first_row(index) + row];
        if (number_of_[link] < 0) normal(row, row) += 1 / stiffness[link];
      }
      if (!factorise_with_ridge(normal, block.factor)) return false;
      if (block.shared_rows.empty()) continue;
      const auto count = static_cast<int>(block.numbers.size());
      block.response.setZero(normal.rows(), count);
      for (int i = 0; i < count; ++i) block.response(block.shared_rows[i], i) = 1;
      block.factor.solveInPlace(block.response);
      for (int i = 0; i < count; ++i) {
        for (int j = 0; j < count; ++j)
          complement(block.numbers[j], block.numbers[i]) += block.response(block.shared_rows[j], i);
      }
    }
    return shared_.empty() || factorise_with_ridge(complement, complement_);
  }

  /// Replaces the right side by the solution. The rows come first in both, and then the blocks.
  void solve(Eigen::VectorXd& right) const {
    if (blocks_.size() == 1) {
      blocks_.front().factor.solveInPlace(right);
      return;
    }
    Eigen::VectorXd shared = Eigen::VectorXd::Zero(std::ssize(shared_));
    std::vector<Eigen::VectorXd> apart;
    apart.reserve(blocks_.size());
    for (int index = 0; index < rows_.blocks(); ++index) {
      Eigen::VectorXd own(rows_.size_of(index) + 1);
      own << right.segment(rows_.first_row(index), rows_.size_of(index)),
          right[rows_.size() + index];
      const Piece& block = blocks_[index];
      shared(block.numbers) += apart.emplace_back(block.factor.solve(own))(block.shared_rows);
    }
    if (!shared_.empty()) shared = complement_.solve(shared).eval();
    for (int index = 0; index < rows_.blocks(); ++index) {
      const Piece& block = blocks_[index];
      Eigen::VectorXd& own = apart[index];
      if (!block.numbers.empty()) own -= block.response * shared(block.numbers).eval();
      right.segment(rows_.first_row(index), rows_.size_of(index)) = own.head(rows_.size_of(index));
      right[rows_.size() + index] = own[rows_.size_of(index)];
    }
  }

 private:
  using Factor = Eigen::LLT<Eigen::MatrixXd>;

  struct Piece {
    std::vector<int> shared_rows;  // Counted from its first,
    std::vector<int> numbers;      // and their links' numbers among the shared ones.
    Factor factor;
    Eigen::MatrixXd response;  // The columns of its inverse for those rows.
  };

  static bool factorise_with_ridge(Eigen::MatrixXd& matrix, Factor& factor) {
    for (const double ridge : {1e-15, 1e-13, 1e-11}) {
      matrix.diagonal() *= 1 + ridge;
      if (factor.compute(matrix).info() == Eigen::Success) return true;
    }
    return false;
  }

  const BlockRows& rows_;
  std::vector<int> shared_;     // The links that are in several blocks,
  std::vector<int> number_of_;  // and each link's number among those, or -1.
  std::vector<Piece> blocks_;
  Factor complement_;
};

}  // namespace sinrpower
