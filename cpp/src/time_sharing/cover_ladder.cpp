#include "time_sharing/cover_ladder.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

namespace sinrpower {

CoverLadder::CoverLadder(Whole whole, Context& context, const ScheduleTuning& tuning)
    : whole_(std::move(whole)),
      context_(context),
      tuning_(tuning),
      size_per_ap_(difficulty(whole_.problem.links) / whole_.problem.links.aps()) {}

// All clusters share one master problem, which knows only rates.
bool CoverLadder::fits() const {
  const Links& links = whole_.problem.links;
  return links.size() < tuning_.most_master_links && !links.has_costs() && !links.has_targets();
}

double CoverLadder::gap_of(double bound) const {
  return whole_.problem.objective.gap(whole_.solver.value(), bound);
}

// What the best rung would leave if its proof were exact.
double CoverLadder::least_gap() const {
  double least = whole_.solver.bound();
  for (const CoverBound& rung : rungs_) least = std::min(least, rung.value());
  return gap_of(std::max(least, whole_.solver.value()));
}

SlackRange CoverLadder::range_of(const CoverBound& rung) const {
  const double value = whole_.solver.value();
  return rung.generation().slack_range(value, whole_.solver.bound(), whole_.target(value));
}

bool CoverLadder::can_gain(const CoverBound& rung) const {
  return !rung.is_spent() && rung.stages().can_gain(range_of(rung));
}

// Rounding must not keep out the last of several like APs.
double CoverLadder::size_of(int aps) const { return aps * size_per_ap_ * (1 + kRoundingGap); }

int CoverLadder::next_aps() const {
  const int added = tried_aps_ == 0 ? tuning_.ladder.first_size : tuning_.ladder.size_step;
  return tried_aps_ + std::max(1, static_cast<int>(std::lround(added / size_per_ap_)));
}

bool CoverLadder::can_grow() const {
  return next_aps() * size_per_ap_ <= tuning_.clusters.largest_in(difficulty(whole_.problem.links));
}

// A cluster hands what it gains at its edge on to all of its links. So where it has many, overlaps
// close only a few points of gap.
bool CoverLadder::overlaps_pay() const {
  const LadderTuning& tuning = tuning_.ladder;
  const bool is_sparse = size_per_ap_ < tuning.sparse_size_per_ap;
  return !rungs_.empty() &&
         least_gap() < (is_sparse ? tuning.sparse_overlap_below_gap : tuning.overlap_below_gap);
}

// The oldest, unless another has nothing left to gain. The next rung builds on the last.
void CoverLadder::drop_a_rung() {
  const auto last = std::prev(rungs_.end());
  const auto useless =
      std::find_if(rungs_.begin(), last, [this](const auto& rung) { return !can_gain(rung); });
  rungs_.erase(useless == last ? rungs_.begin() : useless);
}

// Adds the last rung's binding clusters, and the chief ones again with new members for their least.
void CoverLadder::inherit(const Couplings& couplings, std::vector<Cluster>& clusters) const {
  const LadderTuning& tuning = tuning_.ladder;
  const std::vector<std::vector<int>> binding = rungs_.back().binding_aps();
  for (Cluster cluster : binding) std::ranges::sort(clusters.emplace_back(std::move(cluster)));
  const double count = tuning.regrown_share * couplings.aps() / rung_aps_;
  for (std::size_t i = 0; i < binding.size() && static_cast<double>(i) < count; ++i) {
    const double core = size_of(rung_aps_) - std::min(tuning.regrown_size, size_of(rung_aps_) / 2);
    clusters.push_back(couplings.regrown(binding[i], core, size_of(rung_aps_)));
  }
}

Steps CoverLadder::add_rung(const Couplings& couplings, std::vector<Cluster> partition,
                            bool keeps_last) {
  const LadderTuning& tuning = tuning_.ladder;
  const Problem& problem = whole_.problem;
  std::vector<Cluster> clusters = couplings.filled(std::move(partition), size_of(rung_aps_));
  std::ranges::copy(clusters, std::back_inserter(tried_));
  if (keeps_last) inherit(couplings, clusters);
  clusters = couplings.distinct(std::move(clusters), tuning.most_links);

  // Near the aim, a rung must be solved well enough to tell whether it gets there.
  const double aim = gap_of(whole_.target(whole_.solver.value()));
  const double gap =
      std::min(std::max(least_gap() - aim, tuning.least_aim_share * aim), tuning.widest_gap);
  const CoverBound* last = rungs_.empty() ? nullptr : &rungs_.back();
  CoverBound& rung = rungs_.emplace_back(problem, std::move(clusters), context_, tuning_);
  if (rung.is_provable()) {
    rung.seed(whole_.solver.cluster_start(problem.links.size()).columns, last);
    co_yield rung.settle(tuning.first_settling * gap, whole_.solver);
  }
  if (!rung.is_provable() || !std::isfinite(rung.value())) rungs_.pop_back();
  if (rungs_.size() > tuning.most_rungs) drop_a_rung();
}

// Adds clusters across the cuts of those tried so far.
Steps CoverLadder::cross() {
  const LadderTuning& tuning = tuning_.ladder;
  const Couplings couplings(whole_.problem.links, whole_.solver.link_prices());
  std::vector<Cluster> partition = couplings.crossing(tried_, size_of(rung_aps_));
  co_yield couplings.partition_work();
  const double before = least_gap();
  co_yield add_rung(couplings, std::move(partition), true);
  may_cross_ = least_gap() < (1 - tuning.least_crossing_gain) * before;
}

// Without overlaps, a size is worth a rung only if it cuts less, or if halves can take in more.
Steps CoverLadder::grow() {
  const Couplings couplings(whole_.problem.links, whole_.solver.link_prices());
  const bool keeps_last = overlaps_pay();
  tried_aps_ = next_aps();
  std::vector<Cluster> partition = couplings.partition(size_of(tried_aps_));
  co_yield couplings.partition_work();
  const double cut = couplings.share_cut(partition);
  if (!keeps_last && partition.size() > 2 && cut >= tuning_.ladder.cut_share * cut_) co_return;
  rung_aps_ = tried_aps_;
  cut_ = cut;
  tried_.clear();
  co_yield add_rung(couplings, std::move(partition), keeps_last);
  may_cross_ = overlaps_pay();
}

bool CoverLadder::is_next_rung_in_reach() const {
  const LadderTuning& tuning = tuning_.ladder;
  const CoverBound& last = rungs_.back();
  if (!can_gain(last)) return true;
  const double work = last.stages().work_at(-tuning.fair_share * range_of(last).at_value);
  const double growth = may_cross_ ? tuning.crossing_growth
                                   : std::exp(last.kind().growth * size_of(next_aps() - rung_aps_));
  return work * growth < last.kind().dear_share * last.stages().scale(spent());
}

CoverLadder::Plan CoverLadder::best_proof() {
  Plan best;
  for (CoverBound& rung : rungs_) {
    if (!can_gain(rung) || !rung.stages().is_surveyed()) continue;
    const Stages& stages = rung.stages();
    const Stage stage = stages.best(range_of(rung), spent());
    // Estimates err most for dear proofs, so those are judged by their first part.
    Stage sure = stage;
    if (stages.is_gradual() && !stage.is_last) {
      const double work = tuning_.ladder.sure_share * stages.scale(spent());
      sure.gain = stages.within(range_of(rung), std::min(stage.work, work)).gain;
    }
    const double merit = stages.merit(sure, spent());
    if (best.rung != nullptr && merit <= best.merit) continue;
    best = {&rung, stages.extended(stage, range_of(rung), tuning_.ladder.gradual_reach), merit};
  }
  return best;
}

// A first proof that renews a stale bound for little work, if there is one.
CoverLadder::Plan CoverLadder::quick_proof() {
  const LadderTuning& tuning = tuning_.ladder;
  Plan best{.merit = tuning.least_quick_gain};
  for (CoverBound& rung : rungs_) {
    if (!can_gain(rung) || !rung.stages().is_surveyed() || rung.stages().has_run()) continue;
    const Stage stage = rung.stages().within(range_of(rung), tuning.quick_share * spent());
    if (stage.gain > best.merit) best = {&rung, stage, stage.gain};
  }
  return best;
}

// A rung costs less to add than to prove, so the next one comes first while it may be in reach.
Steps CoverLadder::take_step() {
  for (CoverBound& rung : rungs_) {
    if (can_gain(rung)) co_yield rung.survey(range_of(rung), spent(), effort_);
  }
  Plan plan = best_proof();
  if (!plan.stage.is_last) {
    const Plan quick = quick_proof();
    const bool climbs = plan.rung == nullptr || (has_more_rungs() && is_next_rung_in_reach());
    if (quick.rung != nullptr || climbs) plan = quick;
  }
  if (plan.rung != nullptr) {
    co_yield plan.rung->prove(plan.stage, whole_.solver, whole_.target);
    if (plan.rung->effort() > 0) effort_ = plan.rung->effort();
    co_yield whole_.try_slots(plan.rung->generation().columns_in_use());
  } else if (may_cross_) {
    co_yield cross();
  } else if (can_grow()) {
    co_yield grow();
  }
}

Steps CoverLadder::climb() {
  if (!fits()) co_return;
  const auto is_useful = [this](const CoverBound& rung) { return can_gain(rung); };
  while (has_more_rungs() || std::ranges::any_of(rungs_, is_useful)) {
    co_yield take_step();
    co_yield Work{tuning_.stages.least_work};
  }
}

}  // namespace sinrpower
