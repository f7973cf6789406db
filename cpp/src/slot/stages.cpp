#include "slot/stages.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sinrpower {
namespace {

constexpr int kProbes = 3;
constexpr int kSlacksTried = 24;

// Roots that lie closer than this say nothing of the steepness.
constexpr double kLeastRootStep = 0.02;

// A straight line by least squares.
class LineFit {
 public:
  void add(double x, double y) {
    ++count_;
    x_ += x;
    y_ += y;
    xx_ += x * x;
    xy_ += x * y;
  }
  [[nodiscard]] double slope() const {
    const double spread = xx_ - x_ * x_ / count_;
    return spread > kLeastRootStep * kLeastRootStep ? (xy_ - x_ * y_ / count_) / spread : 0;
  }
  [[nodiscard]] double intercept(double slope) const { return (y_ - slope * x_) / count_; }

 private:
  double count_ = 0, x_ = 0, y_ = 0, xx_ = 0, xy_ = 0;
};

}  // namespace

// Where the aim is out of reach, a slack far below the rest of the gap gains nothing. A first
// proof stays looser, since it also has to find the slots that local search has missed.
double Stages::finest(SlackRange range) const {
  const bool is_in_reach = range.at_aim >= -tuning_.least_last_share * range.at_value;
  if (is_in_reach) return range.at_aim;
  const double gap = -range.at_value;
  const double share = is_gradual_ ? tuning_.finest_share : tuning_.finest_share_at_once;
  return gap * std::max(share, has_run() ? 0 : tuning_.first_finest_share * gap);
}

double Stages::loosest(SlackRange range) const {
  const double drop = tuning_.least_drop * (range.at_bound - range.at_value);
  return std::max(std::min(range.at_bound - drop, tuning_.loosest_slack), range.at_aim);
}

bool Stages::starts_survey(double spent) {
  if (has_run() || spent < tuning_.resurvey_growth * surveyed_at_) return false;
  surveyed_at_ = spent;
  return true;
}

Steps Stages::survey_once(Estimator estimator, SlackRange range, double spent, double steepness) {
  spent = std::max(spent, tuning_.least_spent);
  if (!starts_survey(spent)) co_return;
  const double narrowest = std::max(finest(range), loosest(range) / tuning_.probe_span);
  const double slack =
      std::min(std::max(-tuning_.single_probe_gap * range.at_value, narrowest), loosest(range));
  WorkEstimate estimate{.most = tuning_.horizon * spent,
                        .effort = tuning_.single_probe_share * std::sqrt(spent * scale(spent))};
  co_yield estimator(slack, estimate);
  steepness_ = steepness;
  level_ = std::log(estimate.work) + steepness_ * std::cbrt(slack);
}

Steps Stages::survey(Estimator estimator, SlackRange range, double spent) {
  spent = std::max(spent, tuning_.least_spent);
  if (!starts_survey(spent)) co_return;
  // A fine probe would mostly measure the slots that local search has yet to find.
  const double widest = std::cbrt(loosest(range));
  const double narrowest = std::cbrt(std::max(finest(range), loosest(range) / tuning_.probe_span));
  LineFit fit;
  double least_steepness = tuning_.least_steepness;
  for (int probe = 0; probe < kProbes; ++probe) {
    const double root = std::lerp(widest, narrowest, probe / (kProbes - 1.0));
    WorkEstimate estimate{.most = tuning_.horizon * spent, .effort = tuning_.probe_share * spent};
    co_yield estimator(root * root * root, estimate);
    fit.add(root, std::log(estimate.work + tuning_.least_work));
    if (estimate.work <= estimate.most) continue;
    if (probe == 0) least_steepness = tuning_.hopeless_steepness;
    break;
  }
  steepness_ = std::max(-fit.slope(), least_steepness);
  level_ = fit.intercept(-steepness_);
}

double Stages::work_at(double slack) const {
  return std::exp(level_ - steepness_ * std::cbrt(slack));
}

double Stages::merit(const Stage& stage, double spent) const {
  const double overhead = is_gradual_ ? tuning_.gradual_overhead_share : tuning_.overhead_share;
  return stage.gain / (stage.work + overhead * scale(spent));
}

bool Stages::can_compete(const Stage& stage, double spent) const {
  return stage.work <= tuning_.rival_share * stage.gain * std::max(spent, tuning_.least_spent);
}

Stage Stages::stage_at(double slack, SlackRange range) const {
  const double present = std::min(range.at_bound, 2 * tuning_.loosest_slack) - range.at_value;
  const double left = std::max(slack - range.at_value, kRounding);
  const bool is_last = slack <= range.at_aim;
  const double gain = std::log(std::max(present / left, 1.0)) + (is_last ? tuning_.last_bonus : 0);
  return {slack, work_at(slack), gain, is_last, range.at_bound};
}

// A stage that costs nearly as much as the last one would only delay it. So would a close
// gradual one, whatever the estimates say: the last passes its bound on the way.
bool Stages::would_delay(const Stage& stage, const Stage& closest) const {
  return closest.is_last && (stage.work > tuning_.near_last_share * closest.work ||
                             (is_gradual_ && stage.slack < tuning_.near_last_slack));
}

Stage Stages::best(SlackRange range, double spent) const {
  const Stage closest = stage_at(finest(range), range);
  Stage best = stage_at(loosest(range), range);
  if (would_delay(best, closest)) return closest;
  for (int step = 0; step < kSlacksTried; ++step) {
    const double root = std::lerp(std::cbrt(closest.slack), std::cbrt(loosest(range)),
                                  static_cast<double>(step) / kSlacksTried);
    const Stage stage = step == 0 ? closest : stage_at(root * root * root, range);
    if (!stage.is_last && would_delay(stage, closest)) continue;
    const double most =
        scale(spent) * (stage.is_last ? tuning_.most_last_share : tuning_.most_share);
    if (stage.work <= most && merit(stage, spent) > merit(best, spent)) best = stage;
  }
  return best;
}

Stage Stages::within(SlackRange range, double work) const {
  const double root = std::max((level_ - std::log(work)) / steepness_, 0.0);
  return stage_at(std::max(root * root * root, finest(range)), range);
}

Stage Stages::extended(const Stage& stage, SlackRange range, double reach) const {
  if (!is_gradual_ || stage.is_last) return stage;
  const Stage further = within(range, reach * stage.work);
  const Stage closest = stage_at(finest(range), range);
  return would_delay(further, closest) ? closest : further;
}

void Stages::learn(double slack, double work) {
  const double root = std::cbrt(slack);
  const double log_work = std::log(work + tuning_.least_work);
  if (has_run() && std::abs(last_root_ - root) > kLeastRootStep) {
    const double measured = (level_ - steepness_ * last_root_ - log_work) / (root - last_root_);
    steepness_ = std::max(tuning_.steepening * measured, tuning_.least_steepness);
  }
  level_ = log_work + steepness_ * root;
  last_root_ = root;
}

Steps Stages::run(Stage stage, double spent, Steps proof, std::function<bool()> is_overtaken,
                  std::function<double()> slack_so_far) {
  const double overrun = stage.is_last && !is_gradual_ ? tuning_.last_overrun : tuning_.overrun;
  const double most = overrun * std::max(stage.work, std::max(spent, tuning_.least_spent));
  double foreseen = 0;
  while (proof.spent() < most && foreseen < 2 * most && !is_overtaken() && proof.next()) {
    co_yield proof.last_work();
    // How far a gradual proof has come tells what it will take, long before it lowers the bound.
    const double slack = is_gradual_ ? slack_so_far() : kInfinity;
    if (slack < stage.at_bound || slack > tuning_.telling_slack ||
        proof.spent() < tuning_.telling_share * most)
      continue;
    const double roots_left = std::cbrt(slack) - std::cbrt(stage.slack);
    foreseen = proof.spent() * std::exp(tuning_.gradual_steepness * roots_left);
  }
  was_dropped_ = !proof.done();
  if (!was_dropped_) {
    // Dear blocks may have been let off at more than the slack.
    const double proved = slack_so_far();
    const bool was_let_off = !is_gradual_ && proved > stage.slack && proved < 1;
    learn(was_let_off ? proved : stage.slack, proof.spent());
  } else if (std::max(proof.spent(), foreseen) > stage.work) {
    learn(stage.slack, std::max(2 * proof.spent(), foreseen));
  }
}

}  // namespace sinrpower
