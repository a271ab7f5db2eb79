#include "io/files/text_file.hpp"
#include "processes/probe/probes.hpp"

namespace spate {

void Probes::load(const Loading& loading) const {
  std::vector<Face> faces;
  std::vector<RecordStore::Item> items;
  std::vector<int> sums;
  const int first = loading.sum_count;
  std::size_t count = 0;
  const int groups = loading.claims.for_probed_faces([&](Face face, int group) {
    const std::size_t ordinal = count++;
    if (!loading.layout.owns(face.cell)) return;
    faces.push_back(face);
    items.push_back({ordinal, true});
    sums.push_back(first + group * ProbeView::sums_a_record);
  });
  auto* records = loading.records.add<FluxRecord>("taps", count, std::move(items));
  std::multimap<std::int64_t, FluxProbe> probes;
  for (const Face& face : faces)
    probes.emplace(loading.layout.index_of(face.cell), probe_on(face, records + probes.size()));
  loading.set(ProbeView{loading.arrays.per_tile(probes), records, loading.arrays.copy_of(sums),
                        static_cast<int>(faces.size()), loading.add_sums(groups * ProbeView::sums_a_record)});
}

void add_flows(const Claims& claims, Tally& tally) {
  const double* sums = tally.sums.data() + tally.views.ProbeView::first_sum;
  const auto next_group = [&] {
    const double* group = std::exchange(sums, sums + ProbeView::sums_a_record);
    return FluxRecord{group[0], group[1], group[2], group[3], group[4]};
  };
  for (const auto& [kind, lines] : claims.lines) {
    for (std::size_t line = 0; line < lines.size(); ++line) {
      const FluxRecord out = tally.flows[kind].emplace_back(next_group());
      const FluxRecord in = next_group();
      tally.sample.lines[kind].push_back(
          {out.discharge - in.discharge, (out.forward - out.backward) - (in.forward - in.backward)});
    }
  }
}

void add_bypassed_flows(const Claims& claims, Tally& tally) {
  for (const auto& [kind, lines] : claims.lines) {
    for (std::size_t line = 0; line < lines.size(); ++line) {
      SectionSample& flow = tally.sample.lines[kind][line];
      for (const auto& [bypass, share] : lines[line].bypasses) {
        flow.discharge += share * tally.bypasses[bypass].discharge;
        flow.volume += share * tally.bypasses[bypass].volume;
      }
    }
  }
}

std::string flow_row(double time, const std::string& name, const SectionSample& flow) {
  return fmt::format("{:.12g},{},{:.9g},{}", time, csv_text(name), flow.discharge + 0.0, flow.volume);
}

SeriesTable flow_table(const char* file, std::string_view column, int kind, const std::vector<Section>& lines) {
  return {file, fmt::format("time_s,{},discharge_m3_s,volume_m3\n", column), [&lines, kind](const Sample& sample) {
            std::string rows;
            for (std::size_t index = 0; index < lines.size(); ++index)
              rows += flow_row(sample.time, lines[index].name, sample.lines.at(kind)[index]) + '\n';
            return rows;
          }};
}

}  // namespace spate
