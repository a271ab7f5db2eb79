// Writes a GeoPackage.
#pragma once

#include <filesystem>
#include <memory>
#include <variant>

#include "io/gis/vectors.hpp"

namespace spate::geo {

class GeoPackage {
 public:
  enum class Type : std::uint8_t { text, whole, real };
  struct Column {
    std::string name;
    Type type = Type::real;
  };
  /// NaN is left empty.
  using Value = std::variant<double, std::string>;
  /// Adds a feature to one layer.
  using Layer = std::function<void(const Shapes& shapes, const std::vector<Value>& values)>;

  GeoPackage(const std::filesystem::path& path, Grid grid);
  ~GeoPackage();

  /// With no kind, it takes any shapes.
  Layer add_layer(const std::string& name, const std::string& description, std::optional<ShapeKind> kind,
                  const std::vector<Column>& columns);

  /// `classes` are whole numbers from 0 on, or nodata. Each polygon has the fields `class`, `from_m`, `to_m` (empty for
  /// the last class) and `area_m2`. Only `blocks` may hold any.
  void add_areas(const std::string& name, const std::string& description, const Field& classes,
                 const std::vector<Window>& blocks, const std::vector<double>& lower_bounds);

  void close();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace spate::geo
