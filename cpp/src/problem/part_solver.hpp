#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "problem/clusters.hpp"
#include "problem/problem.hpp"
#include "problem/tuning.hpp"
#include "support/context.hpp"
#include "support/turns.hpp"

namespace sinrpower {

/// A bound, and the prices per link that it was proved at, if any.
struct Proof {
  double bound = kInfinity;
  std::vector<double> prices{};
};

/// Solves one set of interfering links. Two lines of work take turns: a search of the whole, which
/// each kind of solver supplies, and a bound from ever larger clusters of APs, each of which is
/// solved by a solver of the same kind. value() and bound() hold from construction on.
class PartSolver {
 public:
  PartSolver(const PartSolver&) = delete;
  PartSolver& operator=(const PartSolver&) = delete;
  virtual ~PartSolver() = default;

  /// Works until the aim is proved, or the search of the whole ends. Call it once.
  Steps solve();

  /// The value of the best answer so far.
  [[nodiscard]] virtual double value() const = 0;
  [[nodiscard]] virtual bool meets_demands() const { return true; }

  /// No answer that meets the demands in full has a greater value.
  [[nodiscard]] double bound() const { return proof_.bound; }
  [[nodiscard]] const Proof& proof() const { return proof_; }

  /// Keeps a proof if it is the best yet.
  void offer_proof(Proof proof);

  /// Its work, and its nodes, with those of its clusters.
  [[nodiscard]] double spent() const { return turns_[0].steps.spent() + turns_[1].steps.spent(); }
  [[nodiscard]] std::uint64_t nodes() const { return context_.nodes; }

  [[nodiscard]] const Links& links() const { return problem_.links; }
  [[nodiscard]] const Objective& objective() const { return problem_.objective; }

  /// What a unit of each link's rate is worth, which decides which APs share a cluster.
  [[nodiscard]] virtual std::vector<double> link_prices() const = 0;

  /// The best answer so far, as a start for clusters of up to `links` links.
  [[nodiscard]] virtual Mix cluster_start(int links) const = 0;

 protected:
  /// `aim` is roughly the relative gap to prove. `clusters` must outlive the solver.
  PartSolver(Problem problem, Context context, double aim, const ClusterTuning& clusters);

  virtual Steps search() = 0;
  [[nodiscard]] virtual bool is_proved() const = 0;

  [[nodiscard]] virtual std::unique_ptr<PartSolver> cluster_solver(Problem cluster, Context context,
                                                                   double gap) const = 0;

  /// Lowers the bound, if it can, with ever larger clusters. By default they are disjoint.
  virtual Steps bound_by_clusters() { return grow_partitions(kInfinity); }
  Steps grow_partitions(double largest_size);

  Problem problem_;
  Context context_;
  double aim_;

  /// A solver may change their weights as it goes, or restart the search.
  Turn& search_turn() { return turns_[0]; }
  Turn& cluster_turn() { return turns_[1]; }

 private:
  // What an earlier partition proved for a cluster.
  struct SolvedCluster {
    Cluster aps;
    double bound;
    double gap;
  };

  Steps bound_by_partition(const Couplings& couplings, int size, double gap);
  [[nodiscard]] SolvedCluster inherited_by(Cluster cluster) const;

  const ClusterTuning& cluster_tuning_;
  Proof proof_;
  std::vector<SolvedCluster> solved_;  // The last partition.
  std::array<Turn, 2> turns_;
};

}  // namespace sinrpower
