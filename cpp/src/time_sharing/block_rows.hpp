#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "time_sharing/master.hpp"

namespace sinrpower {

inline std::span<const double> as_span(const Eigen::ArrayXd& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

/// All blocks' columns as one sparse matrix, with a row for each link of each block.
class BlockRows {
 public:
  using ArrayXd = Eigen::ArrayXd;

  BlockRows(const std::vector<Block>& blocks, int links) : links_(links) {
    for (int index = 0; std::cmp_less(index, blocks.size()); ++index) {
      const Block& block = blocks[index];
      for (const Column& column : block.columns) columns_.push_back({&column, index, size()});
      link_of_.insert(link_of_.end(), block.links.begin(), block.links.end());
      first_rows_.push_back(size());
      first_columns_.push_back(columns());
    }
  }

  [[nodiscard]] int size() const { return static_cast<int>(link_of_.size()); }
  [[nodiscard]] int columns() const { return static_cast<int>(columns_.size()); }
  [[nodiscard]] int blocks() const { return static_cast<int>(first_rows_.size()) - 1; }
  [[nodiscard]] int first_row(int block) const { return first_rows_[block]; }
  [[nodiscard]] int size_of(int block) const { return first_rows_[block + 1] - first_rows_[block]; }
  [[nodiscard]] int link_of(int row) const { return link_of_[row]; }

  /// The transmissions in all columns, and the pairs of them that share one.
  [[nodiscard]] std::pair<double, double> entries_and_pairs() const {
    double entries = 0;
    double pairs = 0;
    for (const Placed& placed : columns_) {
      const auto count = static_cast<double>(placed.column->size());
      entries += count;
      pairs += count * count / 2;
    }
    return {entries, pairs};
  }

  /// Per row: the rate from these shares.
  [[nodiscard]] ArrayXd rates(const ArrayXd& shares) const {
    ArrayXd rates = ArrayXd::Zero(size());
    for (int i = 0; i < columns(); ++i) {
      for (const auto& sent : *columns_[i].column)
        rates[columns_[i].first_row + sent.link] += shares[i] * sent.rate;
    }
    return rates;
  }

  /// Per column: the weighted rate at these row prices.
  [[nodiscard]] ArrayXd values(const ArrayXd& prices) const {
    ArrayXd values(columns());
    for (int i = 0; i < columns(); ++i) {
      values[i] =
          weighted_rate(*columns_[i].column, as_span(prices).subspan(columns_[i].first_row));
    }
    return values;
  }

  [[nodiscard]] ArrayXd link_to_rows(const ArrayXd& per_link) const {
    return ArrayXd::NullaryExpr(size(), [&](auto row) { return per_link[link_of_[row]]; });
  }

  [[nodiscard]] ArrayXd block_to_columns(const ArrayXd& per_block) const {
    return ArrayXd::NullaryExpr(columns(), [&](auto i) { return per_block[columns_[i].block]; });
  }

  [[nodiscard]] ArrayXd link_sums(const ArrayXd& per_row) const {
    ArrayXd sums = ArrayXd::Zero(links_);
    for (int row = 0; row < size(); ++row) sums[link_of_[row]] += per_row[row];
    return sums;
  }

  [[nodiscard]] ArrayXd link_minima(const ArrayXd& per_row) const {
    ArrayXd least = ArrayXd::Constant(links_, std::numeric_limits<double>::infinity());
    for (int row = 0; row < size(); ++row)
      least[link_of_[row]] = std::min(least[link_of_[row]], per_row[row]);
    return least;
  }

  [[nodiscard]] ArrayXd block_sums(const ArrayXd& per_column) const {
    ArrayXd sums = ArrayXd::Zero(blocks());
    for (int i = 0; i < columns(); ++i) sums[columns_[i].block] += per_column[i];
    return sums;
  }

  [[nodiscard]] ArrayXd block_maxima(const ArrayXd& per_column) const {
    ArrayXd most = ArrayXd::Zero(blocks());
    for (int i = 0; i < columns(); ++i)
      most[columns_[i].block] = std::max(most[columns_[i].block], per_column[i]);
    return most;
  }

  /// The lower triangle of the weighted sum of a block's columns' outer products. Each column has
  /// -1 in one more row, for the slot value.
  [[nodiscard]] Eigen::MatrixXd normal_matrix(int block, const ArrayXd& per_column) const {
    const int last = size_of(block);
    Eigen::MatrixXd normal = Eigen::MatrixXd::Zero(last + 1, last + 1);
    for (int i = first_columns_[block]; i < first_columns_[block + 1]; ++i) {
      const Column& column = *columns_[i].column;
      for (auto first = column.begin(); first != column.end(); ++first) {
        const double scaled = per_column[i] * first->rate;
        double* entries = &normal(0, first->link);
        for (auto other = first; other != column.end(); ++other)
          entries[other->link] += scaled * other->rate;
        entries[last] -= scaled;
      }
      normal(last, last) += per_column[i];
    }
    return normal;
  }

 private:
  struct Placed {
    const Column* column;
    int block;
    int first_row;
  };

  int links_;
  std::vector<int> link_of_;
  std::vector<Placed> columns_;
  std::vector<int> first_rows_{0};  // Per block, and then the end.
  std::vector<int> first_columns_{0};
};

}  // namespace sinrpower
