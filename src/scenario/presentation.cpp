#include "scenario/presentation.hpp"

#include "io/files/text_file.hpp"
#include "scenario/document.hpp"
#include "scenario/table.hpp"

namespace spate {

Presentation read_presentation(Table& output) {
  Presentation shown;
  shown.in_us_units = output.has("units") && output.choice("units", {"si", "us"}) == 1;
  shown.has_pdf = !output.has("pdf") || output.flag("pdf", true);
  if (output.has("basemap")) shown.basemap = output.file("basemap");
  shown.paper = output.has("paper") ? static_cast<Paper>(output.choice("paper", {"a4", "a3", "letter", "tabloid"}))
                : shown.in_us_units ? Paper::letter
                                    : Paper::a4;
  shown.scale = output.optional_number("scale", {1, 1e7});
  const auto text = [&](const char* key) { return output.has(key) ? output.text(key) : ""; };
  shown.author = text("author");
  shown.purpose = text("purpose");
  shown.terrain_source = text("terrain_source");
  shown.vertical_datum = text("vertical_datum");
  return shown;
}

bool is_only_reported(const std::string& key) {
  return key.starts_with("exposure.") ||
         std::ranges::any_of(presentation_keys, [&](const std::string& own) { return key == "output." + own; });
}

ReportedInputs read_reported_inputs(const std::filesystem::path& as_run, Warnings& warnings) {
  ScenarioBase scenario;
  scenario.path = as_run;
  std::set<std::string> names;
  toml::table document;
  ReportedInputs inputs;
  const auto attempt = [&](const toml::table& source, const std::string& name,
                           const std::function<void(Table&)>& read) {
    Words keys;
    for (const auto& [key, value] : source) keys.emplace_back(key.str());
    toml::table unused;
    try {
      Table table({&scenario, &warnings, &names}, source, unused, name, keys);
      read(table);
    } catch (const InputError& error) {
      warnings.add("The report does without an input", "{}", error.what());
    }
  };
  attempt({}, "", [&](Table& /*none*/) { document = parse_document(read_if_there(as_run), as_run); });
  if (toml::table* output = document["output"].as_table()) {
    toml::table basemap;
    if (const toml::node* path = output->get("basemap")) basemap.insert("basemap", *path);
    output->erase("basemap");
    attempt(*output, "output", [&](Table& table) { inputs.presentation = read_presentation(table); });
    attempt(basemap, "output", [&](Table& table) { inputs.presentation.basemap = read_presentation(table).basemap; });
  }
  for (const auto& [key, layer] :
       {std::pair{"buildings", &ExposureInput::buildings}, {"roads", &ExposureInput::roads}}) {
    const toml::node* source = document["exposure"][key].node();
    if (source == nullptr) continue;
    toml::table exposure;
    exposure.insert(key, *source);
    std::optional<ShapeInput>& found = layer == &ExposureInput::roads ? inputs.roads : inputs.buildings;
    attempt(toml::table{{"exposure", exposure}}, "",
            [&, member = layer](Table& root) { found = read_exposure(root).value().*member; });
  }
  return inputs;
}

}  // namespace spate
