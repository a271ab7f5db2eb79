// Which fields of the registry a domain needs.
#pragma once

#include "mesh/domain.hpp"

namespace spate {

/// `feature` is a FieldSpec's `needed_for`.
inline bool needs(const Domain& domain, const char* feature) {
  if (feature == nullptr) return true;
  const std::string_view name = feature;
  if (name == "varied roughness") return domain.roughness_field && !domain.subgrid;
  if (name == "subgrid") return domain.subgrid != nullptr;
  if (name == "subgrid roughness") return domain.roughness_field && domain.subgrid;
  if (name == "infiltration") return static_cast<bool>(domain.infiltration);
  if (name == "suction") return static_cast<bool>(domain.suction);
  if (name == "curve number") return static_cast<bool>(domain.curve_number);
  if (name == "soil") return domain.suction || domain.curve_number;
  if (name == "subgrid soil") return domain.suction && domain.subgrid;
  if (name == "solute") return domain.solute;
  if (name == "iteration")
    return domain.viscosity > 0 || domain.numerics.method.flux_correction == FluxCorrection::iterative;
  if (name == "adaptivity") return domain.adaptivity.levels > 0;
  return domain.optional_maps.contains(name);
}

/// As for_each_field, for those that the domain needs.
template <class Visit, class... Some>
void for_fields_of(const Domain& domain, const Visit& visit, Some&... fields) {
  for_each_field(
      [&](const FieldSpec& spec, auto&... pointers) {
        if (needs(domain, spec.needed_for)) visit(spec, pointers...);
      },
      fields...);
}

inline std::vector<QuantityKind> quantities_of(const Domain& domain) {
  std::vector<QuantityKind> kinds = quantity_kinds;
  std::erase_if(kinds, [&](const QuantityKind& kind) { return !needs(domain, kind.needed_for); });
  return kinds;
}

inline std::size_t bytes_per_cell(const Domain& domain) {
  std::size_t count = 0;
  for_fields_of(domain, [&](const FieldSpec& spec) { count += spec.copies(); });
  return count * (domain.numerics.precision == Precision::float32 ? sizeof(float) : sizeof(double));
}

inline double needed_bytes(const Domain& domain, int tiles) {
  const double with_coarser_levels = domain.adaptivity.levels > 0 ? 1.4 : 1;
  return static_cast<double>(bytes_per_cell(domain)) * tile_cells * tiles * with_coarser_levels;
}

inline std::vector<std::string> saved_field_names(const Domain& domain) {
  std::vector<std::string> names;
  for_fields_of(domain, [&](const FieldSpec& spec) {
    if (spec.is(FieldSpec::saved)) names.emplace_back(spec.name);
  });
  return names;
}

}  // namespace spate
