#include "time_sharing/schedule_solver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "slot/exact/search.hpp"
#include "slot/stages.hpp"
#include "time_sharing/cover_ladder.hpp"
#include "time_sharing/demands.hpp"
#include "time_sharing/frank_wolfe.hpp"

namespace sinrpower {

ScheduleSolver::ScheduleSolver(Problem problem, Context context, double gap,
                               const ScheduleTuning& tuning, Target target)
    : PartSolver(std::move(problem), context, gap, tuning.clusters),
      tuning_(tuning),
      target_(std::move(target)),
      prices_(links().size(), 0.0) {
  if (!target_) {
    // There are only so many slots in a tiny MCS problem, so going nearly all the way costs little.
    const bool goes_far = is_tiny_and_stepped(links()) && gap > 1e-4;
    const double share = problem_.is_cluster ? 1 : goes_far ? tuning.tiny_aim : tuning.aim;
    target_ = [this, share](double value) { return objective().bound_at_gap(value, share * aim_); };
  }
  offer_proof({objective().peak_bound(), prices_});
  for (Column& column : problem_.start.columns) links().evaluate(column);
  if (!objective().has_demands() || objective().is_met_by_start()) {
    start();
    return;
  }
  cluster_turn().weight = 0;
  const Context its_context{context_.pool, Random(context_.random.next()), context_.share};
  demands_ = std::make_unique<DemandSearch>(problem_, its_context, tuning);
  start_if_demands_are_met();
}

ScheduleSolver::~ScheduleSolver() = default;

void ScheduleSolver::start_if_demands_are_met() {
  if (!demands_->are_met()) return;
  mix_ = demands_->renumbered(demands_->solver().mix());
  value_ = objective().value(mix_.rates(links().size()));
  if (demands_->leave_room()) problem_.objective.set_demand_margin(std::min(1e-8, 1e-3 * aim_));
  demands_.reset();
  cluster_turn().weight = 1;
  start();
}

// From here on there is a schedule that is as good as both baselines, if those meet the demands.
void ScheduleSolver::start() {
  offer(tdma_mix(links()));
  if (objective().total_weight() == 0) return;
  offer(full_power_mix(links()));
  if (!problem_.start.columns.empty()) offer(std::move(problem_.start));
  std::vector<double> prices(links().size());
  for (int link = 0; link < links().size(); ++link) {
    prices[link] = objective().weight(link) / links().peak_rate(link);
  }
  offer_prices(std::move(prices));
}

bool ScheduleSolver::is_proved() const {
  if (demands_) return false;
  if (problem_.is_cluster) {
    return bound() <= objective().bound_at_gap(value_, tuning_.cluster_leeway * aim_);
  }
  // Even a schedule that is proved from the start gets one round, for its prices.
  return has_prices_ && bound() <= target_(value_);
}

bool ScheduleSolver::is_provable() const {
  return links().aps() <= tuning_.most_exact_aps && links().size() <= tuning_.most_master_links &&
         fits_exact_search(links());
}

bool ScheduleSolver::is_staged() const {
  return !is_provable() || difficulty(links()) > tuning_.stages.above_size;
}

void ScheduleSolver::offer(Mix mix) {
  const std::vector<double> rates = mix.rates(links().size());
  const double value = objective().value(rates);
  if ((value <= value_ && !mix_.columns.empty()) || !objective().meets_demands(rates)) return;
  mix_ = std::move(mix);
  value_ = value;
}

void ScheduleSolver::offer_prices(std::vector<double> prices) {
  prices_ = std::move(prices);
  const double priced = objective().bound(prices_, interference_free_bound(links(), prices_));
  if (priced < bound()) offer_proof({priced, prices_});
}

Steps ScheduleSolver::search() {
  if (demands_) {
    const std::uint64_t nodes_before = context_.nodes;
    for (Steps steps = demands_->solve(); !demands_->are_met() && steps.next();) {
      context_.nodes = nodes_before + demands_->solver().nodes();
      co_yield steps.last_work();
    }
    start_if_demands_are_met();
  }
  if (demands_ || objective().total_weight() == 0) co_return;
  if (problem_.is_cluster && !is_provable()) co_return;
  if (links().size() > tuning_.most_master_links) co_yield ascend(kInfinity);
  co_yield improve();
}

Steps ScheduleSolver::generate(Target target, int patience) {
  co_yield generation_->generate(std::move(target), patience, [this] {
    offer(generation_->mix());
    offer_prices(generation_->solution().prices);
    has_prices_ = true;
    if (is_staged()) weigh_search();
  });
}

Steps ScheduleSolver::prove(double slack) {
  Proof proof;
  co_yield generation_->certify({slack}, proof);
  offer_proof(std::move(proof));
}

Steps ScheduleSolver::prove_at_once() {
  const double size = difficulty(links());
  const bool stepped = links().rate_model().is_stepped();
  if (!stepped && aim_ < tuning_.shannon_stage_below_aim &&
      size > tuning_.shannon_stage_above_size) {
    const double stage = tuning_.shannon_stage;
    co_yield generate([&](double value) { return objective().bound_at_gap(value, stage / 4); }, 2);
    co_yield prove(generation_->slack_for(objective().bound_at_gap(value_, stage)));
  }
  // In a tiny MCS problem an exact search costs no more than two rounds, and finds better slots.
  const Target rough = [this](double value) {
    const double near = objective().bound_at_gap(value, tuning_.tiny_rough_gap);
    return std::max(target_(value), std::min(bound(), near));
  };
  for (bool gains = is_tiny_and_stepped(links()); gains; gains = generation_->found_columns()) {
    co_yield generate(rough, 1);
    co_yield prove(generation_->slack_for(target_(value_)));
  }
  do {
    co_yield generate(target_, tuning_.patience(size, stepped));
    co_yield prove(generation_->slack_for(target_(value_)));
  } while (generation_->found_columns());
}

// Local search, to its end if that comes within `most` work, and then on until `least` is spent.
Steps ScheduleSolver::generate_within(double least, double most) {
  const bool stepped = links().rate_model().is_stepped();
  const int patience = tuning_.patience(difficulty(links()), stepped);
  const Target finer = [this](double value) {
    return std::lerp(value, target_(value), tuning_.settled_aim);
  };
  is_settled_ = false;
  double done = 0;
  for (int pass = 0; done < (is_settled_ ? least : most); ++pass) {
    Steps steps = generate(is_settled_ ? finer : target_, patience + pass);
    const double left = (is_settled_ ? least : most) - done;
    while ((steps.spent() < left || !generation_->has_prices()) && steps.next()) {
      co_yield steps.last_work();
    }
    done += steps.spent() + tuning_.stages.least_work;
    is_settled_ |= steps.done();
  }
}

// Local search gets work by how much of the gap it has lately closed.
void ScheduleSolver::weigh_search() {
  const double work = search_turn().steps.spent();
  if (work > tuning_.reweighing_growth * weighed_at_.work) {
    const double gain = objective().gap(weighed_at_.value, value_);
    const double weight = gain / objective().gap(value_, bound()) / tuning_.fast_share;
    const double most = objective().is_max_min() ? tuning_.max_min_weight : 1;
    const bool finds_rare_slots = links().rate_model().is_stepped() && !objective().is_max_min() &&
                                  links().size() <= tuning_.many_links &&
                                  gain > tuning_.mcs_least_gain;
    const double least = finds_rare_slots ? tuning_.mcs_gaining_weight : tuning_.stages.idle_weight;
    // The first gain is from minus infinity, and may not be a number.
    search_weight_ = most * (weight < 1 ? std::max(weight, least) : 1);
    weighed_at_ = {work, value_};
  }
  search_turn().weight = std::max(search_weight_, held_weight_);
}

// Local search between two stages.
Steps ScheduleSolver::generate_between_stages(bool waits) {
  const double scale = std::max(spent(), tuning_.stages.least_spent);
  const double least = waits ? tuning_.waiting_share : tuning_.polishing_share;
  const double most = has_settled_ ? tuning_.resettling_share : tuning_.settling_share;
  co_yield generate_within(problem_.is_cluster ? 0 : least * scale, most * scale);
  has_settled_ |= is_settled_;
  weigh_search();
}

SlackRange ScheduleSolver::slack_range() const {
  SlackRange range = generation_->slack_range(value_, bound(), target_(value_));
  // Rounding can keep settled prices from the aim. The closest proof then ends the search.
  if (is_settled_)
    range.at_aim = std::max(range.at_aim, -tuning_.stages.finest_share * range.at_value);
  return range;
}

// Column generation and ever dearer proofs take turns. While the clusters are ahead and the next
// proof is too dear, they get most of the work, and the rest goes into better slots.
Steps ScheduleSolver::prove_in_stages() {
  const StageTuning& tuning = tuning_.stages;
  const Stages::Estimator estimator = [this](double slack, WorkEstimate& estimate) {
    return generation_->estimate(slack, estimate);
  };
  Stages stages(tuning, proves_gradually(links(), problem_.premises), context_.share);
  double own_bound = kInfinity;
  for (bool waits = false;;) {
    co_yield generate_between_stages(std::exchange(waits, true));
    if (!is_provable() || !stages.can_gain(slack_range())) continue;
    co_yield stages.survey(estimator, slack_range(), spent());
    if (!stages.can_gain(slack_range())) continue;
    Stage stage = stages.best(slack_range(), spent());
    const bool leads =
        own_bound <= bound() || cluster_turn().steps.done() || stages.is_decisive(stage);
    if (!leads && !stages.can_compete(stage, cluster_turn().steps.spent())) continue;
    const double weight = leads ? tuning.leading_weight : tuning.trailing_weight;
    if (stages.is_gradual()) {
      held_weight_ = weight;
      // A slot that local search has missed makes a proof both dearer and looser.
      const double work =
          tuning_.long_polishing_share * std::min(stage.work, 2 * stages.scale(spent()));
      co_yield generate_within(links().rate_model().is_stepped() ? work : 0, work);
      held_weight_ = 0;
      if (!stages.can_gain(slack_range())) continue;
      stage =
          stages.extended(stages.best(slack_range(), spent()), slack_range(), tuning.whole_reach);
    }
    // A proof need not be finer than the prices are.
    if (!is_settled_ && stage.slack < -slack_range().at_value) continue;

    waits = false;
    search_turn().weight = weight;
    Proof proof;
    co_yield generation_->certify_stage(stages, stage, spent(), *this, proof);
    own_bound = std::min(own_bound, proof.bound);
    if (stage.is_last && is_settled_ && !stages.was_dropped() && !generation_->found_columns())
      break;
  }
}

Steps ScheduleSolver::improve() {
  if (!generation_) {
    const double count = links().size();
    if (count > tuning_.many_links) co_yield ascend(tuning_.warm_up * count * count);
    generation_.emplace(problem_, std::vector{&links()}, context_, tuning_.generation);
    generation_->seed(mix_.columns);
  }
  if (is_staged()) {
    co_yield prove_in_stages();
  } else {
    co_yield prove_at_once();
  }
}

Steps ScheduleSolver::ascend(double work) {
  FrankWolfe ascent(problem_, mix_, context_);
  co_yield Work{0};  // That is slow to set up in a large network.
  const auto on_round = [&] {
    offer(ascent.mix().largest(links().size() + 1));
    offer_prices(ascent.prices());
    has_prices_ = true;
  };
  Steps steps = for_at_most({work}, ascent.run(on_round));
  co_yield steps;
}

// Demands may need every column. A cluster that is not given them all finds its own.
Mix ScheduleSolver::cluster_start(int links) const {
  const bool keeps_all =
      objective().has_demands() && objective().size() <= tuning_.most_master_links;
  return mix_.largest(keeps_all ? mix_.shares.size() : links);
}

std::unique_ptr<PartSolver> ScheduleSolver::cluster_solver(Problem cluster, Context context,
                                                           double gap) const {
  std::vector<double> prices;
  for (const int link : links().numbers_of(cluster.links)) prices.push_back(prices_[link]);
  auto solver = std::make_unique<ScheduleSolver>(std::move(cluster), context, gap, tuning_);
  solver->offer_prices(std::move(prices));
  return solver;
}

Steps ScheduleSolver::bound_by_clusters() {
  const auto on_slots = [this](std::vector<Column> slots) { return try_slots(std::move(slots)); };
  CoverLadder::Whole whole{*this, problem_, target_, on_slots};
  CoverLadder ladder(std::move(whole), context_, tuning_);
  co_yield grow_partitions(ladder.largest_apart());
  co_yield ladder.climb();
}

// A cluster's exact search can find patterns that local search on the whole has missed.
Steps ScheduleSolver::try_slots(std::vector<Column> starts) {
  if (!generation_ || objective().gap(value_, bound()) > tuning_.suggest_below_gap) co_return;
  const std::vector<double> prices = prices_;
  for (Column& column : starts) links().evaluate(column);
  ParallelLocalSearch search(links(), problem_.premises, context_);
  co_yield search.improve(prices, starts, std::min(links().aps(), tuning_.kicks_from_clusters));
  const double worthwhile = objective().slot_bound_for(prices, (value_ + target_(value_)) / 2);
  std::erase_if(starts,
                [&](const Column& column) { return weighted_rate(column, prices) <= worthwhile; });
  if (starts.empty()) co_return;
  generation_->suggest(std::move(starts));
}

// The same columns with their best shares, if those reach `least_value`.
std::optional<Mix> ScheduleSolver::reweighed(const Mix& mix, double least_value) const {
  const std::vector<Block> blocks{{links().numbers_of(links()), mix.columns}};
  MasterSolution solution;
  solve_master(objective(), blocks, 1e-3 * aim_, solution).advance(kInfinity);
  if (solution.value < least_value) return std::nullopt;
  return Mix{mix.columns, solution.shares.front()};
}

Mix ScheduleSolver::tidy_mix(double room) const {
  if (demands_) return demands_->renumbered(demands_->solver().tidy_mix());
  const int count = links().size();
  if (count > tuning_.most_master_links) return mix_;
  if (objective().total_weight() == 0) return with_fewest_columns(mix_, count);
  const double loss = std::min(0.03 * aim_, room);
  const double least_value = 2 * value_ - objective().bound_at_gap(value_, loss);
  // An interior-point solution gives every column a sliver of time. Try to do without those.
  std::optional<Mix> lean;
  for (const double sliver : {1e-2, 1e-4}) {
    const Mix main = mix_.largest(mix_.shares.size(), sliver / count);
    if (!lean && main.shares.size() < mix_.shares.size()) lean = reweighed(main, least_value);
  }
  Mix fewest = with_fewest_columns(lean.value_or(mix_), count);
  const std::vector<double> rates = fewest.rates(count);
  if (objective().meets_demands(rates) && objective().value(rates) >= least_value) return fewest;
  // Nearly equal columns have cost the elimination some accuracy.
  return reweighed(fewest, least_value).value_or(fewest);
}

}  // namespace sinrpower
