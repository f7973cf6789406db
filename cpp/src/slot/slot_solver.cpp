#include "slot/slot_solver.hpp"

#include <algorithm>
#include <utility>

#include "slot/local/least_powers.hpp"
#include "slot/local/parallel_search.hpp"
#include "slot/local/polish.hpp"
#include "slot/stages.hpp"

namespace sinrpower {

SlotSolver::SlotSolver(Problem problem, Context context, Tolerance tolerance,
                       const SlotTuning& tuning)
    : PartSolver(std::move(problem), context, tolerance.relative, tuning.clusters),
      tolerance_(tolerance),
      tuning_(tuning) {
  problem_.premises = problem_.premises.given(links().has_costs(), links().has_targets());
  // Silence is no slot if there are targets.
  if (links().has_targets()) bounds_.value = -kInfinity;
  int best = 0;
  double most = 0;
  for (int link = 0; link < links().size(); ++link) {
    const double worth = links().most_worth(link, prices()[link]);
    if (worth > most) best = link;
    most = std::max(most, worth);
  }
  offer(links().best_alone(best, prices()[best]));
  for (Column& column : problem_.start.columns) {
    links().evaluate(column);
    offer(std::move(column));
  }
  SINRPOWER_INVARIANT(std::isfinite(value()));
  offer_proof({interference_free_bound(links(), prices())});
}

std::unique_ptr<PartSolver> SlotSolver::cluster_solver(Problem cluster, Context context,
                                                       double gap) const {
  return std::make_unique<SlotSolver>(std::move(cluster), context, at_slack(gap), tuning_);
}

Steps SlotSolver::improve(int rounds) {
  const int aps = links().aps();
  if (aps == 1 && !links().has_targets()) co_return;
  const bool small = aps < tuning_.small_aps && !links().rate_model().is_stepped();
  const int kicks = small ? 1 + aps / 2 : std::min(aps, tuning_.most_kicks);
  const int patience = 1 + aps / kicks;
  if (small && rounds == 0) rounds = 1;
  ParallelLocalSearch search(links(), problem_.premises, context_);
  co_yield Work{0};  // That is slow to set up in a large network.
  std::uint64_t counted = 0;
  // The least powers leave no level room to rise by itself.
  if (links().has_targets()) {
    Column loud = full_power_mix(links()).columns.front();
    LeastPowers(links(), problem_.premises).mend(loud);
    const Work work{polishing_work(links(), loud)};
    offer(std::move(loud));
    co_yield work;
  }
  // Kicks do not leave a deep valley, but in a small network one of the single links lies in it.
  std::vector<Column> columns;
  if (links().size() <= (links().has_targets() ? local_search_tuning::kMostMendedStarts
                                               : tuning_.most_fresh_starts)) {
    for (int link = 0; link < links().size(); ++link) {
      columns.push_back(links().best_alone(link, prices()[link]));
    }
    co_yield search.improve(prices(), columns, 0);
    for (Column& column : columns) offer(std::move(column));
  }
  for (int round = 0, idle = 0; rounds > 0 ? round < rounds : idle < patience; ++round) {
    columns.assign(search.round_up(tuning_.starts_per_round, 2), best());
    co_yield search.improve(prices(), columns, kicks);
    const double before = value();
    for (Column& column : columns) offer(std::move(column));
    context_.nodes += search.evaluations() - std::exchange(counted, search.evaluations());
    idle = value() > before * (1 + std::copysign(tuning_.least_gain, before)) ? 0 : idle + 1;
  }
}

ExactProblem SlotSolver::exact_problem(Tolerance tolerance) {
  ExactProblem problem{links(),       prices(),          tolerance,
                       context_.pool, problem_.premises, context_.workers()};
  if (links().has_targets()) problem.incumbent = &bounds_.best;
  return problem;
}

Steps SlotSolver::prove(Tolerance tolerance, double memory) {
  ExactProblem problem = exact_problem(tolerance);
  problem.memory = memory;
  Steps steps = search_exactly(problem, bounds_);
  for (bool goes_on = true; goes_on;) {
    goes_on = steps.next();
    context_.nodes += std::exchange(bounds_.nodes, 0);
    offer_proof({bounds_.bound});
    if (goes_on) co_yield steps.last_work();
  }
}

Steps SlotSolver::search() {
  const int aps = links().aps();
  if (!fits_exact_search(links())) {
    if (!problem_.is_cluster) co_yield improve(kForEver);
    co_return;
  }
  const bool stepped = links().rate_model().is_stepped();
  const bool is_plain = !stepped && links().size() == aps && !links().has_targets();
  const double size = difficulty(links());
  Steps proof = prove(tolerance_, 0);
  while (is_plain && proof.spent() < tuning_.quick_proof && proof.next())
    co_yield proof.last_work();
  if (proof.done()) co_return;
  if (size >= tuning_.least_searched_size || links().has_targets()) {
    co_yield improve(aps < tuning_.small_aps ? 1 : 0);
  }
  // Costs and targets can make even a small proof hard.
  const bool has_terms = links().has_costs() || links().has_targets();
  double most = is_plain || has_terms ? tuning_.direct_proof : 0;
  // Stages are shares of the value.
  if ((size <= tuning_.stages.above_size && !has_terms) || value() <= 0) most = kInfinity;
  while (proof.spent() < most && proof.next()) co_yield proof.last_work();
  if (!proof.done()) co_yield prove_in_stages();
}

// While the clusters are ahead and the next proof is too dear, the search looks for better slots.
Steps SlotSolver::prove_in_stages() {
  const StageTuning& tuning = tuning_.stages;
  const Stages::Estimator estimator = [this](double slack, WorkEstimate& estimate) {
    return estimate_exact_search(exact_problem(at_slack(slack)), value(), estimate);
  };
  const auto range = [this] {
    return SlackRange{0, bound() / value() - 1, tolerance_.bound_for(value()) / value() - 1};
  };
  for (Stages stages(tuning, proves_gradually(links(), problem_.premises), context_.share);;) {
    co_yield stages.survey(estimator, range(), spent());
    Stage stage = stages.best(range(), spent());
    const bool leads =
        bounds_.bound <= bound() || cluster_turn().steps.done() || stages.is_decisive(stage);
    if (!leads && !stages.can_compete(stage, cluster_turn().steps.spent())) {
      search_turn().weight = tuning.idle_weight;
      const Work wait{tuning_.waiting_share * std::max(spent(), tuning.least_spent)};
      co_yield for_at_most(wait, improve(kForEver));
      continue;
    }
    search_turn().weight = leads ? tuning.leading_weight : tuning.trailing_weight;
    stage = stages.extended(stage, range(), tuning.whole_reach);
    const Tolerance tolerance = stage.is_last ? tolerance_ : at_slack(stage.slack);
    const auto is_overtaken = [&] {
      return bound() < tolerance.bound_for(value()) && bound() < bounds_.bound;
    };
    const auto slack_so_far = [this] { return bounds_.bound / value() - 1; };
    co_yield stages.run(stage, spent(), prove(tolerance, stages.memory()), is_overtaken,
                        slack_so_far);
    if (stage.is_last && !stages.was_dropped()) break;
  }
}

}  // namespace sinrpower
