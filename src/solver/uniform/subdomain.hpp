// One rank's tiles, or one level's, on its device.
#pragma once

#include "parallel/halo_exchange.hpp"
#include "processes/model.hpp"

namespace spate {

template <class Scalar>
struct Subdomain {
  /// With all but the fields.
  Subdomain(DeviceMemory& memory, Partition tiles, const Model& model, const Claims& claims, const Ranks& ranks);

  /// Allocates and fills the fields, with the saved state if there is one.
  void load_fields(const Domain& domain, const Claims& claims, const SavedState* saved);
  /// After the fields.
  void load_halo(int rank);
  /// After any change to the cells that the processes visit within a step.
  void mark_tiles_near_items();

  /// Brings the inputs that are read as the run goes up to the time. Returns until when they hold.
  double supply(double time) {
    double until = never;
    for (const Supply& each : supplies) until = std::min(until, each(time));
    return until;
  }

  /// The copy of a field that holds the present values, given that of the water.
  [[nodiscard]] Scalar* present(const FieldSpec& spec, Scalar* field, int copy) const {
    return field + view.tiles.copy_offset(spec.is(FieldSpec::two_copies) ? copy : 0);
  }

  Partition partition;
  TileLayout layout;
  DeviceArrays arrays;
  RecordStore records{arrays};
  ModelView<Scalar> view{};
  SampleRequest request{};
  std::vector<Supply> supplies;
  HaloPlan sent, received;
  Halo<Scalar> halo{};
  // The view's, to write to.
  std::uint8_t* near_items = nullptr;
  int* slots_near_items = nullptr;
};

}  // namespace spate
