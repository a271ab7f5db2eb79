// One rank's tiles on its device.
#pragma once

#include "solver/device_arrays.hpp"
#include "solver/saved_state.hpp"

namespace spate {

/// Structs of doubles on the device, each for one of the model's items.
struct RecordArray {
  std::string name;
  double* values;
  std::size_t width;        ///< doubles an item
  std::size_t model_count;  ///< of items, on all ranks

  struct Item {
    std::size_t ordinal;
    bool owned;
  };
  std::vector<Item> items;
};

template <class Scalar>
struct Share {
  Share(DeviceMemory& memory, Partition tiles, int own_rank)
      : partition(std::move(tiles)), rank(own_rank), layout(partition, rank), arrays(memory, layout) {}

  Partition partition;
  int rank;
  TileLayout layout;
  DeviceArrays arrays;
  StepData<Scalar> data{};
  SampleRequest request{};
  std::vector<Dam> dams;                  ///< as the device has them
  std::vector<std::pair<int, Tap>> taps;  ///< likewise, with their slots
  std::vector<RecordArray> record_arrays;

  Halo<Scalar> halo{};
  /// For each rank that shares a border, its part of a mailbox.
  struct Route {
    int peer;
    std::size_t offset, count;
  };
  std::vector<Route> routes_out, routes_in;

  /// Allocates the records of some items.
  template <class Record>
  Record* add_records(std::string name, std::size_t model_count, std::vector<RecordArray::Item> items,
                      Record initial = {}) {
    Record* records = arrays.copy_of(std::vector(items.size(), initial));
    constexpr std::size_t bytes = sizeof(Record);
    record_arrays.push_back(
        {std::move(name), reinterpret_cast<double*>(records), bytes / sizeof(double), model_count, std::move(items)});
    return records;
  }

  /// Every rank calls it, and gets all.
  Records collect_records(Ranks& ranks) const {
    Records records;
    for (const RecordArray& array : record_arrays) {
      const std::vector<double> own = arrays.read(array.values, array.items.size() * array.width);
      std::vector<double>& all = records[array.name];
      all.resize(array.model_count * array.width);
      for (std::size_t index = 0; index < array.items.size(); ++index) {
        if (array.items[index].owned)
          std::copy_n(&own[index * array.width], array.width, &all[array.items[index].ordinal * array.width]);
      }
      ranks.merge(all);
    }
    return records;
  }

  void set_records(const Records& records) {
    for (const RecordArray& array : record_arrays) {
      const std::vector<double>& all = records.at(array.name);
      if (all.size() != array.model_count * array.width) throw std::logic_error("Saved records do not fit the model.");
      std::vector<double> own(array.items.size() * array.width);
      for (std::size_t index = 0; index < array.items.size(); ++index)
        std::copy_n(&all[array.items[index].ordinal * array.width], array.width, &own[index * array.width]);
      arrays.write(array.values, own);
    }
  }
};

}  // namespace spate
