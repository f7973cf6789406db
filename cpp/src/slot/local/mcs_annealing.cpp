// Looks for the most of sum(price * rate) in one slot under an MCS table.
#include "slot/local/mcs_annealing.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "slot/tuning.hpp"

namespace sinrpower {
namespace {

constexpr Choice kSilent{-1, 0};

// The balance is rebuilt after this many accepted moves, before its errors matter.
constexpr int kMovesPerRebuild = 64;

}  // namespace

McsAnnealing::McsAnnealing(const Links& links, Premises premises,
                           std::shared_ptr<const std::vector<std::vector<int>>> neighbours)
    : links_(&links),
      steps_(links.network().rate_model().steps()),
      neighbours_(std::move(neighbours)),
      powers_(links, premises),
      state_{PowerBalance(links), {}},
      saved_(state_) {
  std::vector<double> gains;
  for (int link = 0; link < links.size(); ++link) {
    for (int ap = 0; ap < links.aps(); ++ap)
      gains.push_back(links.inr_from(ap)[link] / links.snr(link));
  }
  gains_ = std::make_shared<const std::vector<double>>(std::move(gains));
  for (int ap = 0; ap < links.aps(); ++ap) restricted_ |= !links.powers(ap).is_interval();
}

double McsAnnealing::work_per_move() const {
  const double aps = links_->aps();
  return (restricted_ ? 1.3 : 1) * (1300 + 7 * aps * aps + 12 * links_->size());
}

const double* McsAnnealing::gains_to(int link) const {
  return &(*gains_)[static_cast<std::size_t>(link) * links_->aps()];
}

double McsAnnealing::worth(Choice choice) const {
  return choice.link < 0 ? 0 : prices_[choice.link] * steps_[choice.step].rate;
}

// Of a link of the AP in focus; -1 if it can reach none.
int McsAnnealing::top_step(int link) const {
  const double sinr = state_.balance.reach(link, gains_to(link));
  int step = -1;
  for (const RateModel::Step& each : steps_) step += sinr >= each.min_sinr ? 1 : 0;
  return step;
}

// Lowers a choice that rounding has put out of reach.
void McsAnnealing::load(const std::vector<Choice>& choices) {
  state_.balance.clear();
  state_.choices.assign(links_->aps(), kSilent);
  state_.value = 0;
  for (const auto [link, step] : choices) {
    if (link < 0) continue;
    state_.balance.focus(links_->ap_of(link));
    assign(links_->ap_of(link), {link, std::min(step, top_step(link))});
  }
}

// The AP must be in focus.
void McsAnnealing::assign(int ap, Choice choice) {
  Choice& present = state_.choices[ap];
  if (choice.step < 0) choice = kSilent;
  if (present.link >= 0) state_.balance.remove();
  if (choice.link >= 0) {
    state_.balance.add(choice.link, gains_to(choice.link), steps_[choice.step].min_sinr);
  }
  state_.value += worth(choice) - worth(present);
  present = choice;
}

void McsAnnealing::silence(int ap) {
  if (state_.choices[ap].link < 0) return;
  state_.balance.focus(ap);
  assign(ap, kSilent);
}

void McsAnnealing::choose_best(int ap, int steps_below) {
  state_.balance.focus(ap);
  Choice best = state_.choices[ap];
  const double present = worth(best);
  for (int link = links_->first_link(ap); link < links_->first_link(ap + 1); ++link) {
    if (prices_[link] * links_->peak_rate(link) <= worth(best)) continue;
    const Choice choice{link, top_step(link) - steps_below};
    if (choice.step >= 0 && worth(choice) > worth(best)) best = choice;
  }
  if (worth(best) > present) assign(ap, best);
}

void McsAnnealing::choose_any(int ap, Random& random) {
  state_.balance.focus(ap);
  const int first = links_->first_link(ap);
  const int link = first + static_cast<int>(random.below(links_->first_link(ap + 1) - first));
  const int top = top_step(link);
  if (top >= 0) assign(ap, {link, static_cast<int>(random.below(top + 1))});
}

void McsAnnealing::move(Random& random) {
  const int ap = static_cast<int>(random.below(links_->aps()));
  const std::vector<int>& around = (*neighbours_)[ap];
  const auto near =
      std::span(around).first(std::min<std::size_t>(around.size(), annealing_tuning::kNearAps));
  group_.assign(1, ap);
  const std::size_t size = 2 + random.below(annealing_tuning::kMostNeighboursSilenced);
  for (const int other : near) {
    if (group_.size() == size) break;
    if (state_.choices[other].link >= 0 && random.uniform() < annealing_tuning::kOddsOfSilencing)
      group_.push_back(other);
  }
  for (const int member : group_) silence(member);
  for (std::size_t left = group_.size(); left > 0; --left) {
    std::swap(group_[left - 1], group_[random.below(left)]);
    const int member = group_[left - 1];
    const double luck = left > 1 ? random.uniform() : 1;
    if (luck < annealing_tuning::kOddsOfStayingSilent) continue;
    if (luck < annealing_tuning::kOddsOfStayingSilent + annealing_tuning::kOddsOfAnyChoice) {
      choose_any(member, random);
    } else {
      choose_best(member,
                  left > 1 ? static_cast<int>(random.below(annealing_tuning::kStepsBelowTop)) : 0);
    }
  }
  for (const int other : near) choose_best(other, 0);
  choose_best(ap, 0);
}

const std::vector<Choice>& McsAnnealing::list_senders() {
  sending_.clear();
  std::ranges::copy_if(state_.choices, std::back_inserter(sending_),
                       [](Choice choice) { return choice.link >= 0; });
  return sending_;
}

bool McsAnnealing::is_allowed() { return !list_senders().empty() && powers_.may_exist(sending_); }

void McsAnnealing::improve(std::span<const double> prices, int moves, Random& random,
                           Column& column) {
  prices_ = prices;
  std::vector<Choice> best;
  for (const Transmission& sent : column) {
    const auto step = std::ranges::find(steps_, sent.rate, &RateModel::Step::rate);
    best.push_back({sent.link, static_cast<int>(step - steps_.begin())});
  }
  const double given = weighted_rate(column, prices);
  double best_value = given;
  load(best);
  saved_ = state_;
  const double heat = annealing_tuning::kHeat * given /
                      static_cast<double>(std::max<std::size_t>(column.size(), 1));
  for (int done = 0, accepted = 0; done < moves; ++done) {
    move(random);
    const double temperature = heat * (moves - done) / moves;
    const bool is_best = state_.value > best_value * (1 + 1e-12);
    if (state_.value < saved_.value + temperature * std::log(1 - random.uniform()) ||
        (restricted_ && !is_allowed())) {
      state_ = saved_;
      continue;
    }
    if (is_best) {
      best = list_senders();
      best_value = state_.value;
    }
    if (++accepted % kMovesPerRebuild == 0) load(std::vector(state_.choices));
    saved_ = state_;
  }
  if (best_value == given) return;
  Column found = powers_.realise(best);
  if (weighted_rate(found, prices) > given) column = std::move(found);
}

}  // namespace sinrpower
