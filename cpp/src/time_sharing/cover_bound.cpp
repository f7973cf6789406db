#include "time_sharing/cover_bound.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "slot/exact/search.hpp"

namespace sinrpower {

namespace {

const RungTuning& rung_tuning(const Problem& problem, const LadderTuning& tuning) {
  if (problem.links.rate_model().is_stepped()) return tuning.mcs;
  return proves_gradually(problem.links, problem.premises) ? tuning.cells : tuning.links;
}

}  // namespace

CoverBound::CoverBound(const Problem& problem, std::vector<Cluster> clusters, Context& context,
                       const ScheduleTuning& tuning)
    : objective_(problem.objective),
      tuning_(tuning),
      kind_(rung_tuning(problem, tuning.ladder)),
      clusters_(std::move(clusters)),
      stages_(tuning.stages, proves_gradually(problem.links, problem.premises), context.share) {
  SINRPOWER_INVARIANT(problem.premises.silence_helps);
  std::vector<const Links*> blocks;
  blocks.reserve(clusters_.size());
  links_.reserve(clusters_.size());
  for (const Cluster& cluster : clusters_) {
    blocks.push_back(&links_.emplace_back(problem.links.subset(problem.links.links_of(cluster))));
  }
  generation_.emplace(problem, blocks, context, tuning.generation);
}

bool CoverBound::is_provable() const { return std::ranges::all_of(links_, fits_exact_search); }

void CoverBound::seed(const std::vector<Column>& known, const CoverBound* earlier) {
  generation_->seed(known);
  if (earlier != nullptr) generation_->adopt(earlier->generation().columns_in_use());
}

Steps CoverBound::settle(double gap, const PartSolver& whole) {
  if (settled_to_ <= 2 * gap) co_return;
  const Target target = [&](double value) {
    return objective_.bound_at_gap(value, tuning_.cluster_leeway * gap);
  };
  Steps steps = generation_->generate(target, 1, [] {});
  const auto is_futile = [&] { return generation_->has_prices() && value() > whole.bound(); };
  while (!is_futile() && steps.next()) co_yield steps.last_work();
  is_spent_ = !steps.done();
  settled_to_ = gap;
}

// A slot that local search has missed makes a proof both dearer and looser.
Steps CoverBound::polish(double work, double gap) {
  const Target target = [this, gap](double value) { return objective_.bound_at_gap(value, gap); };
  return for_at_most({work}, generation_->generate(target, std::numeric_limits<int>::max(), [] {}));
}

double CoverBound::work_per_effort(double slack) const {
  double total = 0;
  for (const Links& links : links_) total += std::exp(kind_.growth * difficulty(links));
  return total * std::exp(-kind_.steepness * std::cbrt(slack));
}

// Sampling often errs by a factor of three or more, and real proofs of other clusters temper that.
Steps CoverBound::estimate(double slack, double effort, WorkEstimate& estimate) const {
  co_yield generation_->estimate(slack, estimate);
  estimate.work = kind_.estimate_factor * (estimate.work + tuning_.stages.least_work);
  if (effort > 0)
    estimate.work *= std::pow(effort * work_per_effort(slack) / estimate.work, kind_.effort_weight);
}

Steps CoverBound::survey(SlackRange range, double spent, double effort) {
  const auto estimator = [this, effort](double slack, WorkEstimate& found) {
    return estimate(slack, effort, found);
  };
  return stages_.survey_once(estimator, range, spent, kind_.steepness);
}

Steps CoverBound::prove(Stage stage, PartSolver& whole, const Target& target) {
  const LadderTuning& tuning = tuning_.ladder;
  const double spent = whole.spent();
  const double gap =
      tuning.proof_settling * objective_.gap(value(), generation_->bound_for(stage.slack));
  co_yield settle(gap, whole);
  if (is_spent_) co_return;
  const double need =
      std::pow(tuning.polished_slack / std::max(stage.slack, tuning.polished_slack), 2);
  co_yield polish(need * tuning.polishing_share * std::min(stage.work, 2 * stages_.scale(spent)),
                  gap);
  if (stage.is_last) stage.slack = generation_->slack_for(target(whole.value()));
  if (stage.slack < 0) co_return;

  Proof proof;
  const double before = whole.bound();
  co_yield generation_->certify_stage(stages_, stage, spent, whole, proof);
  if (generation_->found_columns()) settled_to_ = kInfinity;
  is_spent_ = proof.bound >= before && !generation_->found_columns() && !stages_.was_dropped();
  const double work = stages_.work_at(stage.slack);
  if (!stages_.was_dropped() && work > tuning.least_telling_work)
    effort_ = work / work_per_effort(stage.slack);
}

std::vector<int> CoverBound::binding_aps_of(std::size_t block) const {
  std::vector<std::pair<double, int>> stakes;
  stakes.reserve(clusters_[block].size());
  for (int ap = 0; ap < links_[block].aps(); ++ap)
    stakes.emplace_back(generation_->stake(block, ap), clusters_[block][ap]);
  std::ranges::sort(stakes, std::greater{});
  std::vector<int> aps;
  for (const auto& [stake, ap] : stakes) {
    if (stake >= tuning_.ladder.least_stake * stakes.front().first) aps.push_back(ap);
  }
  return aps;
}

std::vector<std::vector<int>> CoverBound::binding_aps() const {
  const double least = tuning_.ladder.least_influence / static_cast<double>(clusters_.size());
  std::vector<std::pair<double, std::size_t>> ranked;
  ranked.reserve(clusters_.size());
  for (std::size_t block = 0; block < clusters_.size(); ++block)
    ranked.emplace_back(generation_->influence(block), block);
  std::ranges::sort(ranked, std::greater{});
  std::vector<std::vector<int>> binding;
  for (const auto& [influence, block] : ranked) {
    if (influence >= least) binding.push_back(binding_aps_of(block));
  }
  return binding;
}

}  // namespace sinrpower
