#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "problem/part_solver.hpp"
#include "slot/exact/search.hpp"
#include "slot/local/parallel_search.hpp"
#include "slot/stages.hpp"
#include "time_sharing/master.hpp"
#include "time_sharing/tuning.hpp"

namespace sinrpower {

/// Given a value, the bound that would be close enough to it.
using Target = std::function<double(double value)>;

inline bool is_tiny_and_stepped(const Links& links) {
  return links.aps() <= 4 && links.size() <= 24 && links.network().rate_model().is_stepped();
}

/// Alternates between the master problem and searches for slots that would improve it.
class ColumnGeneration {
 public:
  /// Makes a block of each of `parts`, which together must hold every link of `whole`.
  ColumnGeneration(const Problem& whole, const std::vector<const Links*>& parts, Context& context,
                   const GenerationTuning& tuning);

  /// Adds columns of the whole to every block. With demands, they must be able to meet them.
  void seed(const std::vector<Column>& columns);

  /// Adds columns of the whole to those blocks that hold most of their links.
  void adopt(const std::vector<Column>& columns);

  /// Keeps evaluated columns of the first block for later rounds of pricing. Safe at any pause.
  void suggest(std::vector<Column> columns);

  /// Adds columns from local search until `patience` rounds in a row find nothing worthwhile.
  /// Calls `on_round` after each master solution.
  Steps generate(Target target, int patience, std::function<void()> on_round);

  /// Whether there are prices yet. What follows needs them.
  [[nodiscard]] bool has_prices() const { return !solution_.shares.empty(); }

  /// The share by which slots may exceed the best known ones if the present prices are to prove
  /// `bound`. It is negative if those are already too good.
  [[nodiscard]] double slack_for(double bound) const;
  [[nodiscard]] double bound_for(double slack) const {
    return objective_.bound(solution_.prices, (1 + slack) * slot_value());
  }
  [[nodiscard]] SlackRange slack_range(double value, double bound, double aim) const;

  struct ProofPlan {
    double slack;
    double memory = 0;        ///< As in ExactProblem, for all blocks.
    double work = kInfinity;  ///< A block that takes more than its share of this gets more slack.
  };

  /// Searches exactly at the present prices, and lowers `proof` whenever that gives a better bound.
  /// Gives up early if it finds a slot beyond the slack.
  Steps certify(ProofPlan plan, Proof& proof);

  /// The same as one of `stages`. It offers `whole` each bound as it comes.
  Steps certify_stage(Stages& stages, Stage stage, double spent, PartSolver& whole, Proof& proof);

  Steps estimate(double slack, WorkEstimate& estimate) const;

  /// Whether the last certify() found slots that generate() should go on from.
  [[nodiscard]] bool found_columns() const { return found_columns_; }

  [[nodiscard]] const MasterSolution& solution() const { return solution_; }

  /// A block's share of the weighted rate at the present prices: 0 if it constrains nothing.
  [[nodiscard]] double influence(std::size_t block) const;

  /// A block's share of the prices of one of its APs' links.
  [[nodiscard]] double stake(std::size_t block, int ap) const;

  /// The columns that have much time in any block, in the numbering of the whole.
  [[nodiscard]] std::vector<Column> columns_in_use() const;

  /// The first block's columns at the last master solution's shares.
  [[nodiscard]] Mix mix() const;

 private:
  struct Pricing {
    const Links* links;
    std::unique_ptr<Context> own_context;  // Lets several blocks run side by side.
    Context* context;
    ParallelLocalSearch search;
    std::size_t permanent;  // The leading columns that are never dropped.
    Column best;
    double value;
    std::vector<Column> reserve{};     // Idle or harvested columns, priced in every round.
    Proof proof{};                     // The last one of a bound on its slots,
    double proved_excess = kInfinity;  // and how far that lay above the best.
  };

  struct BlockSearch {
    SlotBounds bounds;
    Steps steps;
    bool gave_up = false;
  };

  // What a round of pricing achieved, in units of the weighted rate.
  struct Round {
    double known;    // The best slots before it,
    double found;    // and after.
    double earned;   // What the master solution earns.
    double allowed;  // How far the best slots may exceed that and still prove the target.
    bool is_valued;  // Whether the master solution meets the demands.
  };

  [[nodiscard]] Round measure_round(double known, const Target& target) const;
  [[nodiscard]] double finest_useful_accuracy(const Round& round) const;
  [[nodiscard]] bool is_idle(const Round& round) const;
  void count_stall();
  void rank_columns(std::size_t block);
  Steps price(std::size_t block, int idle_rounds);
  Steps price_blocks(int idle_rounds);
  void add_part_of(const Column& column, std::size_t block, double least_share);
  void add_columns(std::size_t block, std::vector<Column> found);
  Work add_from_reserve(std::size_t block);
  [[nodiscard]] double allowed_excess(std::size_t block, double slack) const;
  [[nodiscard]] ExactProblem exact_problem(std::size_t block, double slack) const;
  Steps search_block(std::size_t block, ProofPlan plan, BlockSearch& state);
  void lower_by(std::span<const BlockSearch> searches, bool uses_earlier, Proof& proof) const;
  void drop_idle_columns(std::size_t block);
  [[nodiscard]] double slot_value() const;

  const Objective& objective_;
  Premises premises_;
  Context& context_;
  const GenerationTuning& tuning_;
  std::vector<Block> blocks_;
  std::vector<Pricing> pricing_;
  MasterSolution solution_;
  double accuracy_;
  bool is_stepped_;
  int kicks_;                   // Per search, for now.
  double record_ = -kInfinity;  // The best value of a master solution,
  std::size_t stalls_ = 0;      // and how many in a row have hardly raised it.
  bool found_columns_ = false;
};

}  // namespace sinrpower
