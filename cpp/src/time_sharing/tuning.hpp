#pragma once

#include <cstddef>

#include "problem/tuning.hpp"

// Figures that decide where the search for a schedule spends its effort. No bound rests on them.
// Those for MCS tables were set on benchmarks/peers/versus_mapc.py and the rest on
// benchmarks/peers/large_networks.py. The "shared" cases of benchmarks/seeded_runs.py are quicker.
namespace sinrpower {

struct GenerationTuning {
  double first_accuracy = 0.03;  ///< Of the master problem, as a share of the weighted rate.
  double finest_accuracy = 1e-13;
  /// Local search goes on until what it can still gain is this share of the allowed gap.
  double share_left_to_gain = 0.1;

  std::size_t idle_columns_per_link = 1;  ///< Kept beside those that are permanent,
  std::size_t more_idle_columns = 30;     ///< and this many more.
  std::size_t most_reserved = 20'000;  ///< Others wait outside the master problem, up to this many.
  double mcs_keeping_depth = 0.01;     ///< Under an MCS table, slots this near the best are added.
  double least_adopted_share = 0.6;    ///< Of a column's links, for a block to adopt it.

  double starts_per_link = 0.5;        ///< The searches of a round,
  double fewer_starts_per_link = 0.2;  ///< or these, under an MCS table or with several blocks.
  double pricing_turn = 2e7;           ///< The work of all blocks' searches between pauses.
  int first_mcs_kicks = 2;
  int kicks = 6;             ///< Per search, and again for each idle round,
  int most_idle_rounds = 4;  ///< up to this many.
  double slow_gain = 1e-3;   ///< Kicks come in once a round gains a smaller share.

  /// An exact search is dropped for a better slot only in this range of work: a small one may as
  /// well finish, and a large one is worth finishing for its bound.
  double little_work = 5e7;
  double much_work = 2e9;

  /// The slack above a better slot that an exact search finds, kept within a tenth and a half of
  /// the proof's.
  double slack_above_found = 0.004;

  /// A block gets more slack beyond this many times its share of a proof's planned work, which is
  /// taken to be at least this share of all work so far.
  double block_overrun = 6;
  double least_plan_share = 0.1;

  /// Under an MCS table, slots within this share of the best are kept for later prices.
  double harvest_depth = 0.005;
  std::size_t most_harvested = 2000;
  double most_harvested_size = 12;
};

/// What the proofs of a ladder's rungs are like, for one kernel.
struct RungTuning {
  double growth;           ///< Of the logarithm of a cluster's work, per unit of size.
  double steepness;        ///< Its fall against the cube root of the slack.
  double estimate_factor;  ///< Makes up for the bias of a sampled estimate.
  double effort_weight;    ///< That of real proofs of other rungs, against the estimate.
  double dear_share;       ///< Of all work so far: a rung that needs more is out of reach.
};

/// See time_sharing/cover_ladder.hpp. Set on benchmarks/peers/proved_gaps.py.
struct LadderTuning {
  int first_size = 8;  ///< Smaller clusters are solved apart.
  int size_step = 2;
  std::size_t most_rungs = 4;
  int most_links = 900;  ///< Of a rung, counted once per cluster.

  /// Without overlaps, a size is skipped unless it cuts this share of what the last one did.
  double cut_share = 0.86;

  /// Clusters overlap below these gaps: in any part, and in one with few stations an AP.
  double overlap_below_gap = 0.15;
  double sparse_overlap_below_gap = 0.7;
  double sparse_size_per_ap = 1.25;
  double least_crossing_gain = 0.06;  ///< A share of the gap.
  double least_influence = 0.1;       ///< Over the mean. A cluster with less is not kept,
  double least_stake = 0.05;          ///< nor an AP with less of its prices there, over the most.

  /// The kept clusters that are also grown anew, over those of a partition, and the size that each
  /// leaves to be filled.
  double regrown_share = 1.5;
  double regrown_size = 2;

  /// A new rung is solved for a proof to this share of what the gap has beyond the aim, kept within
  /// the next two limits; and before a proof, to the last share of its slack.
  double first_settling = 0.3;
  double least_aim_share = 0.1;
  double widest_gap = 0.5;
  double proof_settling = 0.7;

  double fair_share = 0.25;      ///< Of a rung's own gap: the slack by which its reach is judged.
  double crossing_growth = 1.4;  ///< Of that work, when clusters are added across the cuts.
  double sure_share = 1.3;     ///< Of Stages::scale(): the work by which a gradual proof is judged.
  double gradual_reach = 1.5;  ///< See Stages::extended().
  double polishing_share = 0.03;    ///< Of a proof's work, for local search before it.
  double polished_slack = 0.015;    ///< A looser proof is hardly hurt by a missed slot.
  double least_telling_work = 1e7;  ///< A smaller proof says little of the next.

  /// A proof comes first if it gains this much for this share of all work so far.
  double least_quick_gain = 0.2;
  double quick_share = 0.2;

  RungTuning mcs{0.85, 8, 0.45, 0.6, 2.5};
  RungTuning cells{0.85, 8, 1, 0.6, 2.5};  ///< Shannon rates with several stations an AP,
  RungTuning links{0.45, 4, 2.5, 0.4, 1};  ///< and with one.
};

/// See time_sharing/leximin.hpp. Set on the networks of tests/certified/test_leximin.py.
struct LeximinTuning {
  double aim = 0.9;           ///< Each round's gap, as a share of `tol`.
  double relief = 0.05;       ///< What held links give up over all rounds, as a share of that gap,
  double most_relief = 5e-6;  ///< and at most.

  /// A little of one tier's rate can buy much for the next, so cheap rounds go further.
  double small_size = 6;
  double small_gap = 1e-6;

  /// A link is held if it is within `band` gaps of the level, or within `draft_band` in a draft,
  /// and its price is this share of the mean.
  double band = 2;
  double draft_band = 0.02;
  double least_price_share = 0.1;

  double work_before_draft = 1e8;
  double draft_share = 0.3;        ///< Of the work that the unfinished round has had,
  double draft_round_share = 0.3;  ///< and of that, the most for one round of the draft.
  double draft_lag = 0.05;  ///< A draft may trail that round by this share of the round's gap.
};

struct ScheduleTuning {
  /// Beyond this many links the master problem gets slow.
  int most_master_links = 300;
  int many_links = 80;   ///< With more, column generation takes long to get going, so Frank-Wolfe
  double warm_up = 4e4;  ///< first does this much work per squared link.

  int most_exact_aps = 40;

  /// The dearer an exact search, the more idle rounds of local search come before it.
  double hasty_below_size = 10;
  double patient_from_size = 14;

  StageTuning stages{};
  /// Local search between stages, in shares of all work so far: the least after a proof and while
  /// waiting for one, and the most once it has settled and before.
  double polishing_share = 0.05;
  double waiting_share = 0.15;
  double resettling_share = 0.2;
  double settling_share = 1;
  double settled_aim = 0.2;  ///< Once it has, the rest of its work aims at this share of the gap.
  double long_polishing_share = 0.1;  ///< Of a gradual proof's work, for local search before it.
  /// Local search has full weight while it closes this share of the gap as its work grows so much.
  double fast_share = 0.06;
  double reweighing_growth = 1.4;
  double max_min_weight = 2.5;  ///< A factor on that weight, since this value settles slowly.
  /// Under an MCS table good slots are rare, so it keeps this weight while the value rises by this
  /// share. Beyond `many_links` it would not find them all in a run, and the bound needs the work.
  double mcs_gaining_weight = 0.3;
  double mcs_least_gain = 1e-4;

  /// Under Shannon rates one stage pays, and only far above the aim.
  double shannon_stage = 1e-3;
  double shannon_stage_below_aim = 5e-5;
  double shannon_stage_above_size = 6;

  double tiny_rough_gap = 0.3;  ///< What local search aims for while exact searches find slots.

  ClusterTuning clusters{.head_start = 3e7, .first_size = 1, .least_left = 2};
  LadderTuning ladder{};
  double cluster_leeway = 1.5;   ///< A cluster is done at this many times the gap that it aims for.
  int kicks_from_clusters = 12;  ///< For the slots that overlapping clusters suggest,
  double suggest_below_gap = 0.03;  ///< once the gap is this small.

  double aim = 0.985;          ///< Parts aim at this share of `tol`,
  double tiny_aim = 0.05;      ///< or at this where there are only so many slots.
  double close_enough = 0.99;  ///< The share of `tol` at which the whole network is done,
  double least_work = 2e7;     ///< once each part has had this much work to find its prices.

  GenerationTuning generation{};
  LeximinTuning leximin{};

  [[nodiscard]] int patience(double size, bool is_stepped) const {
    return size < hasty_below_size ? 1 : size < patient_from_size || is_stepped ? 2 : 4;
  }
};

namespace frank_wolfe_tuning {
inline constexpr int kSearchesPerRound = 4;
inline constexpr int kKicks = 16;
inline constexpr int kAnnealedKicks = 4;
inline constexpr int kLineSteps = 12;
inline constexpr double kPauseWork = 5e6;
}  // namespace frank_wolfe_tuning

}  // namespace sinrpower
