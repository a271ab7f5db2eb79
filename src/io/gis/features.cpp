#include "io/gis/features.hpp"

#include <fstream>
#include <iterator>
#include <sstream>

#include "core/spelled_number.hpp"
#include "core/text.hpp"
#include "core/units.hpp"
#include "io/gis/raster.hpp"
#include "io/gis/tables.hpp"
#include "io/gis/vector_layers.hpp"

namespace spate::geo {
namespace {

using Names = std::vector<std::string>;

struct FieldPlace {
  int index;
  double unit = 1;
};

/// What follows the name in a header, if it starts with that.
std::optional<std::string> unit_after(const std::string& name, const std::string& header, bool is_length) {
  const std::size_t bracket = std::min(header.find_first_of("(["), header.size());
  Names words = words_in(header.substr(0, bracket));
  if (words == words_in(name)) return fmt::format("{}", fmt::join(words_in(header.substr(bracket)), " "));
  if (!is_length || words.size() < 2 || !is_one_of(words.back(), "m cm mm ft")) return std::nullopt;
  std::string unit = words.back();
  words.pop_back();
  return words == words_in(name) ? std::optional(std::move(unit)) : std::nullopt;
}

/// The place of the first of the field's names that is among the headers.
std::optional<FieldPlace> place_among(const Names& headers, const NumberField& field, const Origin& origin) {
  Names wanted{field.name};
  std::istringstream others(field.other_names);
  wanted.insert(wanted.end(), std::istream_iterator<std::string>(others), {});
  for (const std::string& name : wanted) {
    for (int index = 0; index < std::ssize(headers); ++index) {
      const std::optional<std::string> unit = unit_after(name, headers[index], field.is_length);
      if (!unit) continue;
      if (!field.is_length || unit->empty() || unit->starts_with("m ")) return FieldPlace{index};  // as in "m AOD"
      const std::optional<double> metres = *unit == "in" ? metres_per_foot / 12 : metres_in(*unit);
      if (!metres)
        refuse(origin, "the unit of the field '{}' is unknown. Use one of: m, cm, mm, ft, in.", headers[index]);
      return FieldPlace{index, *metres};
    }
  }
  if (field.required)
    refuse(origin, "there is no field '{}', but: {}. Name the right one, as docs/consequences.md shows.", field.name,
           fmt::join(headers, ", "));
  return std::nullopt;
}

std::vector<std::optional<FieldPlace>> places_among(const Names& headers, const std::vector<NumberField>& fields,
                                                    const Origin& origin) {
  std::vector<std::optional<FieldPlace>> places(fields.size());
  std::ranges::transform(fields, places.begin(),
                         [&](const NumberField& field) { return place_among(headers, field, origin); });
  return places;
}

/// Takes the features from any source to the visitor.
class FeatureStream {
 public:
  FeatureStream(const FeatureRequest& request, const Grid& grid, Warnings& warnings,
                const std::function<void(Feature&)>& visit)
      : request_(request),
        source_(request.source),
        grid_(grid),
        warnings_(warnings),
        visit_(visit),
        origin_(source_.file ? fmt::format("{}, '{}'", source_.origin, source_.file->path.string()) : source_.origin) {}

  void read() {
    if (!source_.file) read_coordinates();
    if (source_.file) is_table(source_.file->path) ? read_table_in_parts(*source_.file) : read_layers(*source_.file);
    if (passed_ == 0) refuse(origin_, "it holds no {}. Check the file, and the layer's name.", kinds_in_words());
    if (!meets_grid_) refuse_off_grid(origin_, extent_, lacks_crs_, grid_);
    if (lacks_crs_ && request_.is_layer && source_.file && !is_table(source_.file->path))
      warn_of_missing_crs(origin_, warnings_);
    if (unfit_ > 0) warnings_.add(origin_, "{} of its features are no {}, and are left out.", unfit_, kinds_in_words());
  }

 private:
  [[nodiscard]] bool takes(ShapeKind kind) const { return std::ranges::count(request_.kinds, kind) > 0; }

  [[nodiscard]] std::string kinds_in_words() const {
    Names names;
    for (const ShapeKind kind : request_.kinds)
      names.emplace_back(std::array{"points", "lines", "polygons"}[static_cast<int>(kind)]);
    return fmt::format("{}", fmt::join(names, " or "));
  }

  WayToGrid way_from(const std::string& crs, const Box& extent) {
    WayToGrid way(source_.crs.empty() ? crs : source_.crs, extent, grid_, origin_, warnings_);
    lacks_crs_ = lacks_crs_ || (way.is_assumed() && !grid_.crs.empty());
    return way;
  }

  void pass(Feature& feature, const WayToGrid& way) {
    Shapes& shapes = feature.shapes;
    if (!takes(ShapeKind::line)) {
      for (Polyline& line : std::exchange(shapes.lines, {})) {
        if (line.size() > 3 && line.front() == line.back()) shapes.area.push_back({std::move(line)});
      }
    }
    if (!takes(ShapeKind::point)) shapes.points.clear();
    if (!takes(ShapeKind::area)) shapes.area.clear();
    std::erase_if(shapes.area, [](const std::vector<Polyline>& rings) { return rings.empty() || rings[0].empty(); });
    ++(shapes.empty() ? unfit_ : passed_);
    if (shapes.empty()) return;
    for (std::size_t index = 0; index < feature.numbers.size(); ++index) {
      if ((feature.numbers[index] < 0 && !request_.fields[index].may_be_negative) || std::isinf(feature.numbers[index]))
        refuse(origin_, "the {} of feature {} is {:g}. Give a number from 0 up, or leave it empty.",
               request_.fields[index].name, feature.id, feature.numbers[index]);
    }
    if (!way.try_move(shapes)) shapes = {};
    const Box box = shapes.box();
    meets_grid_ = meets_grid_ || box.meets(grid_.box());
    if (!shapes.empty())
      std::ranges::for_each(std::array{box.least, box.most}, [&](Point corner) { extent_.include(corner); });
    visit_(feature);
  }

  void read_coordinates() {
    const WayToGrid way = way_from("", box_around(source_.points, 0));
    const std::size_t count = takes(ShapeKind::line) ? 1 : source_.points.size();
    for (std::size_t index = 0; index < count; ++index) {
      Feature feature{.numbers = std::vector<double>(request_.fields.size(), NAN),
                      .id = static_cast<std::int64_t>(index) + 1};
      feature.shapes = takes(ShapeKind::line) ? Shapes{.lines = {source_.points}}
                                              : Shapes{.points = {{.point = source_.points[index]}}};
      pass(feature, way);
    }
  }

  /// A large file of text is cut between rows, and each part gets its first line.
  void read_table_in_parts(const FileInput& file) {
    constexpr std::size_t part_bytes = 2'000'000;
    std::error_code error;
    std::ifstream stream(file.path, std::ios::binary);
    std::string header;
    if (!is_one_of(extension_of(file.path), ".csv .tsv .txt") ||
        std::filesystem::file_size(file.path, error) < 2 * part_bytes || error || !std::getline(stream, header) ||
        header.size() > part_bytes || header.find('\0') != std::string::npos)
      return read_rows(read_table(file, warnings_), file, true);
    const bool has_header =
        std::ranges::any_of(header, [](char letter) { return std::isalpha(static_cast<unsigned char>(letter)) != 0; });
    int lines_before = 0;
    for (std::string line; stream.peek() != EOF;) {
      std::string part = has_header || lines_before == 0 ? header + '\n' : "\n";
      int lines = 0;
      for (bool quoted = false;
           (part.size() < part_bytes || (quoted && part.size() < most_csv_bytes)) && std::getline(stream, line);
           ++lines) {
        quoted = quoted != (std::ranges::count(line, '"') % 2 == 1);
        part.append(line) += '\n';
      }
      TableRows rows = split_table(decode_text(part, file.path, file.origin, warnings_), file.path.string());
      for (TableRow& row : rows.rows) row.line += lines_before;
      lines_before += lines;
      read_rows(std::move(rows), file, false);
    }
    if (stream.bad()) refuse(file.origin, "'{}' cannot be read to its end. Check the disk.", file.path.string());
  }

  /// Rows with one name are the corners of one shape: always for lines, and for areas if all the table is like that.
  void join_corners(std::vector<Feature>& features) {
    std::vector<Feature> joined;
    std::set<std::string> names;
    bool are_outlines = true;
    for (const Feature& feature : features) {
      if (joined.empty() || joined.back().name != feature.name) {
        joined.push_back({feature.name, {.lines = {{}}}, feature.numbers, feature.id, feature.texts});
        are_outlines = are_outlines && names.insert(feature.name).second;
      }
      joined.back().shapes.lines[0].push_back(feature.shapes.points[0].point);
      if (const std::optional<std::size_t> height = request_.height_field;
          height && !std::isnan(feature.numbers[*height])) {
        joined.back().shapes.heights.resize(1);
        joined.back().shapes.heights[0].push_back(feature.numbers[*height]);
        if (joined.back().shapes.heights[0].size() > 1) joined.back().numbers[*height] = NAN;
      }
      are_outlines =
          are_outlines && std::ranges::none_of(feature.numbers, [](double number) { return !std::isnan(number); });
    }
    if (!takes(ShapeKind::line)) {
      if (!are_outlines || joined.size() < 2 ||
          std::ranges::any_of(joined, [](const Feature& each) { return each.shapes.lines[0].size() < 3; }))
        return;
      for (Feature& each : joined) each.shapes.area = {std::exchange(each.shapes.lines, {})};
      warnings_.add(origin_,
                    "the rows that share a name are taken as the corners of one outline, {} in all. If they are "
                    "points, give each its own name.",
                    joined.size());
    }
    std::erase_if(joined, [&](const Feature& each) {
      return each.shapes.area.empty() && each.shapes.lines[0].size() < 2 && ++unfit_ > 0;
    });
    features = std::move(joined);
  }

  void read_rows(TableRows rows, const FileInput& file, bool is_whole) {
    const CsvTable table(std::move(rows));
    const PointTable places = read_places(table);
    Names headers(table.columns());
    for (std::size_t column = 0; column < headers.size(); ++column) headers[column] = table.header(column);
    const auto columns = places_among(headers, request_.fields, origin_);
    const auto text_columns = places_among(headers, request_.text_fields, origin_);
    std::string crs = places.in_degrees ? "EPSG:4326" : crs_beside(file);
    std::vector<Feature> features(table.rows());
    Box extent;
    for (std::size_t row = 0; row < features.size(); ++row) {
      Feature& feature = features[row];
      feature.id = ++rows_;
      feature.name = places.geometries.empty() ? places.points[row].name : places.geometries[row].name;
      if (places.geometries.empty()) {
        feature.shapes.points = {{.point = places.points[row].point}};
      } else if (!places.geometries[row].wkt.empty()) {
        add_geometry(*parse_geometry(places.geometries[row].wkt, table.origin(row), crs), feature.shapes);
      }
      Shapes::for_points(feature.shapes, [&](Point point) { extent.include(point); });
      for (const std::optional<FieldPlace>& column : columns)
        feature.numbers.push_back(
            column && !table.text(row, column->index).empty() ? column->unit * table.number(row, column->index) : NAN);
      for (const std::optional<FieldPlace>& column : text_columns)
        feature.texts.push_back(column ? table.text(row, column->index) : "");
      // Without a column of names, the first one of text was taken for that.
      if (!table.find("name") && std::ranges::count(feature.texts, feature.name) > 0) feature.name.clear();
    }
    if (places.geometries.empty() && (takes(ShapeKind::line) || (is_whole && request_.kinds[0] == ShapeKind::area)))
      join_corners(features);
    const WayToGrid way = way_from(crs, extent);
    for (Feature& feature : features) pass(feature, way);
  }

  [[nodiscard]] bool may_fit(OGRLayer& layer) const {
    const OGRwkbGeometryType type = wkbFlatten(layer.GetGeomType());
    const auto is = [&](OGRwkbGeometryType single, OGRwkbGeometryType several) {
      return OGR_GT_IsSubClassOf(type, single) != 0 || OGR_GT_IsSubClassOf(type, several) != 0;
    };
    return type == wkbUnknown || type == wkbGeometryCollection ||
           (takes(ShapeKind::point) && is(wkbPoint, wkbMultiPoint)) ||
           (takes(ShapeKind::line) && is(wkbCurve, wkbMultiCurve)) ||
           (takes(ShapeKind::area) && is(wkbSurface, wkbMultiSurface));
  }

  void read_layers(const FileInput& file) {
    struct Found {
      std::shared_ptr<GDALDataset> dataset;
      OGRLayer* layer;
      FileInput part;
    };
    std::vector<Found> found;
    for (const FileInput& part : vector_files(file)) {
      const std::shared_ptr<GDALDataset> dataset = open_input(part, GDAL_OF_VECTOR);
      for (OGRLayer* layer : dataset->GetLayers()) {
        if (file.layer.empty() || file.layer == layer->GetName()) found.push_back({dataset, layer, part});
      }
    }
    if (found.size() > 1) std::erase_if(found, [&](const Found& each) { return !may_fit(*each.layer); });
    // KML's layers are only the folders of one.
    if (found.size() > 1 && !std::string_view(found[0].dataset->GetDriverName()).ends_with("KML")) {
      Names names(found.size());
      std::ranges::transform(found, names.begin(), [](const Found& each) { return each.layer->GetName(); });
      refuse_several_layers(file, names);
    }
    for (const Found& each : found)
      read_layer(*each.layer, each.part, each.dataset->GetDriverName() == std::string("GeoJSON"));
  }

  [[nodiscard]] double number_in(const OGRFeature& feature, int field) const {
    if (!feature.IsFieldSetAndNotNull(field)) return NAN;
    if (feature.GetFieldDefnRef(field)->GetType() != OFTString) return feature.GetFieldAsDouble(field);
    const std::string text(trim(feature.GetFieldAsString(field)));
    const SpelledNumber number = parse_spelled(text);
    if (!text.empty() &&
        (!number.is_number() || (number.with_point && number.with_comma && number.with_point != number.with_comma)))
      refuse(origin_, "the {} of feature {} is '{:.40}', which is no plain number. Make it a field of numbers.",
             feature.GetFieldDefnRef(field)->GetNameRef(), feature.GetFID(), text);
    return number.with_point.value_or(number.with_comma.value_or(NAN));
  }

  void read_layer(OGRLayer& layer, const FileInput& part, bool is_geojson) {
    OGREnvelope envelope;
    if (layer.GetExtent(&envelope, TRUE) != OGRERR_NONE) return;
    const Box extent{{envelope.MinX, envelope.MinY}, {envelope.MaxX, envelope.MaxY}};
    const WayToGrid way =
        way_from(source_.crs.empty() ? crs_of(layer, extent, part, is_geojson, grid_, warnings_) : "", extent);
    Names headers(layer.GetLayerDefn()->GetFieldCount());
    for (std::size_t index = 0; index < headers.size(); ++index)
      headers[index] = layer.GetLayerDefn()->GetFieldDefn(static_cast<int>(index))->GetNameRef();
    const auto fields = places_among(headers, request_.fields, origin_);
    const auto text_fields = places_among(headers, request_.text_fields, origin_);
    std::vector<int> name_fields;
    for (const char* name : {"name", "fullname", "place", "label", "ref", "id"}) {
      if (const auto field = place_among(headers, {name}, origin_)) name_fields.push_back(field->index);
    }
    layer.ResetReading();
    while (true) {
      CPLErrorReset();
      const OGRFeatureUniquePtr stored(layer.GetNextFeature());
      require_read_whole(part);
      if (!stored) return;
      Feature feature{.id = stored->GetFID()};
      for (const int field : name_fields) {
        if (feature.name.empty()) feature.name = stored->GetFieldAsString(field);
      }
      for (const std::optional<FieldPlace>& field : fields)
        feature.numbers.push_back(field ? field->unit * number_in(*stored, field->index) : NAN);
      for (const std::optional<FieldPlace>& field : text_fields)
        feature.texts.emplace_back(field ? trim(stored->GetFieldAsString(field->index)) : "");
      if (const OGRGeometry* geometry = stored->GetGeometryRef()) add_geometry(*geometry, feature.shapes);
      pass(feature, way);
    }
  }

  const FeatureRequest& request_;
  const ShapeInput& source_;
  const Grid& grid_;
  Warnings& warnings_;
  const std::function<void(Feature&)>& visit_;
  Origin origin_;
  std::int64_t rows_ = 0, passed_ = 0, unfit_ = 0;
  bool meets_grid_ = false, lacks_crs_ = false;
  Box extent_;
};

}  // namespace

bool holds_features(const FileInput& file) {
  if (is_table(file.path) || extension_of(file.path) == ".json") return true;
  const FileInput part = vector_files(file).front();
  if (extension_of(part.path) != ".gpkg") return has_vector_extension(part.path);
  return open_input(part, GDAL_OF_VECTOR | GDAL_OF_RASTER)->GetLayerCount() > 0;
}

void read_features(const FeatureRequest& request, const Grid& grid, Warnings& warnings,
                   const std::function<void(Feature&)>& visit) {
  start_gdal();
  FeatureStream(request, grid, warnings, visit).read();
}

void refuse_off_grid(const Origin& origin, const Box& extent, bool lacks_crs, const Grid& grid) {
  const auto span = [](const Box& box) {
    return fmt::format("x {:.7g} to {:.7g}, y {:.7g} to {:.7g}", box.least.x, box.most.x, box.least.y, box.most.y);
  };
  refuse(origin, "it lies wholly outside the domain{}. The grid spans {} ({}). {}",
         extent.least.x <= extent.most.x ? ", at " + span(extent) : "", span(grid.box()), crs_name(grid),
         grid.crs.empty() ? "Set terrain.crs, or give it in the DEM's coordinates."
         : lacks_crs      ? R"(It names no CRS: give that, as in { file = "...", crs = "EPSG:4326" }.)"
                          : "Check that it is the right file, and that its CRS is right.");
}

void warn_of_missing_crs(const Origin& origin, Warnings& warnings) {
  warnings.add(
      origin,
      R"(it names no CRS, and is taken to be in the grid's. To say which, write such as {{ file = "...", crs = "EPSG:32632" }}.)");
}

}  // namespace spate::geo
