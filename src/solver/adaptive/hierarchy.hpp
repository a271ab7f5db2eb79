// An adaptive grid on a device: the model's own grid, and coarser ones on which calm, deep water is computed instead.
#pragma once

#include "solver/adaptive/coarse_level.hpp"
#include "solver/adaptive/device_list.hpp"
#include "solver/adaptive/step_lists.hpp"
#include "solver/solver.hpp"

namespace spate {

template <class Scalar>
class Hierarchy {
 public:
  /// While the finest level still has the bed of t = 0.
  Hierarchy(const Model& model, const Claims& claims, AnyDevice<Scalar>& device, Subdomain<Scalar>& finest);

  /// Once the finest level has its clock and its maxima. Without saved records, all the water is there.
  void start(const Records* saved);

  /// Returns the clock.
  Clock run_steps(const Goal& goal);

  /// As Subdomain::supply, on every level.
  double supply(double time) {
    double until = never;
    for (int level = 0; level <= coarsest(); ++level) until = std::min(until, subdomain(level).supply(time));
    return until;
  }

  /// Adds what the coarse leaves hold to a sample of the finest level.
  void complete(Sample& sample, const Clock& now);
  /// Brings the finest level up to date for reading the water, or a map.
  void prepare_to_read(bool is_map);
  /// Where the values are not nodata.
  void put_in_levels(const Window& block, std::vector<double>& values) const;
  void save(Records& records);

 private:
  struct OnDevice {
    DeviceList<Piece> averaged, spread;
    DeviceList<InterfaceCell> interfaces;
    DeviceList<FluxProbe> probes;
    DeviceList<int> first_probes;
    DeviceList<std::uint8_t> leaves;
  };

  Subdomain<Scalar>& subdomain(int level) { return level == 0 ? *finest_ : coarse_[level - 1]->subdomain; }
  [[nodiscard]] int coarsest() const { return refinement_.coarsest(); }
  Clock clock() { return finest_->arrays.read_one(finest_->view.clock); }

  LevelView<Scalar> view_of(int level) {
    return {subdomain(level).view, subdomain(level).request.counted,
            level > 0 && coarse_[level - 1]->sat_out_odd_steps};
  }
  LevelWork<Scalar> work_for(Transfer transfer, int level);
  void transfer(Transfer transfer, int level, const DeviceList<Piece>& pieces);
  /// On the blocks for which `wanted(block)` holds.
  template <class Wanted>
  void transfer_blocks(Transfer kind, int level, const Wanted& wanted);

  /// Of a level's square cells, the part that lies on the grid: below 1 in a narrow channel.
  double true_share(int level);
  void add_owed(Sample& sample);

  /// The finest level's steps to one of this level's.
  [[nodiscard]] int period(int level) const;
  [[nodiscard]] bool some_wait() const { return times_.back() < times_.front(); }
  /// Takes the step that is planned, and plans the next.
  Clock step(const Clock& planned, const Goal& goal);
  void regrid();
  Refinement judge();
  void upload_lists();
  /// Calls `visit(name, values on the device, computed slots)` for each coarse field that a checkpoint holds.
  template <class Visit>
  void for_saved_fields(const Visit& visit);

  const Model* model_;
  const Claims* claims_;
  AnyDevice<Scalar>* device_;
  Subdomain<Scalar>* finest_;
  int block_;
  int steps_between_regrids_;
  Refinement forced_, refinement_;
  std::vector<std::unique_ptr<CoarseLevel<Scalar>>> coarse_;
  StepLists lists_;
  std::vector<OnDevice> on_device_;
  std::vector<double> times_;                          ///< of each level's state
  std::vector<std::uint8_t> always_active_;            ///< the finest tiles that the model itself needs in every step
  std::vector<std::pair<int, FluxProbe>> own_probes_;  ///< the processes', with their slots
  DeviceList<std::uint8_t> active_with_interfaces_;
  DeviceList<Piece> pieces_;
  DeviceList<Verdict> verdicts_;
  DeviceList<FluxRecord> interface_records_;
  bool state_is_spread_ = false, maxima_are_folded_ = false;
};

}  // namespace spate
