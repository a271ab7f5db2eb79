// State that is not a field: structs of doubles on a device, each for one of the model's items. They go into
// checkpoints and move between ranks by the items' ordinals.
#pragma once

#include "mesh/device_arrays.hpp"
#include "mesh/saved_state.hpp"

namespace spate {

class RecordStore {
 public:
  struct Item {
    std::size_t ordinal;
    bool owned;
  };

  explicit RecordStore(DeviceArrays& arrays) : arrays_(&arrays) {}

  /// Allocates the records of the rank's items. There are `model_count` on all ranks.
  template <class Record>
  Record* add(std::string name, std::size_t model_count, std::vector<Item> items, Record initial = {}) {
    Record* records = arrays_->copy_of(std::vector(items.size(), initial));
    constexpr std::size_t bytes = sizeof(Record);
    list_.push_back(
        {std::move(name), reinterpret_cast<double*>(records), bytes / sizeof(double), model_count, std::move(items)});
    return records;
  }

  /// Every rank calls it, and gets all.
  Records collect(Ranks& ranks) const {
    Records records;
    for (const Array& array : list_) {
      const std::vector<double> own = arrays_->read(array.values, array.items.size() * array.width);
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

  [[nodiscard]] std::vector<std::span<const std::byte>> memory() const {
    std::vector<std::span<const std::byte>> parts;
    parts.reserve(list_.size());
    for (const Array& array : list_)
      parts.push_back(std::as_bytes(std::span(array.values, array.items.size() * array.width)));
    return parts;
  }

  void restore(const Records& records) const {
    for (const Array& array : list_) {
      const std::vector<double>& all = records.at(array.name);
      if (all.size() != array.model_count * array.width) throw std::logic_error("Saved records do not fit the model.");
      std::vector<double> own(array.items.size() * array.width);
      for (std::size_t index = 0; index < array.items.size(); ++index)
        std::copy_n(&all[array.items[index].ordinal * array.width], array.width, &own[index * array.width]);
      arrays_->write(array.values, own);
    }
  }

 private:
  struct Array {
    std::string name;
    double* values;
    std::size_t width, model_count;
    std::vector<Item> items;
  };

  DeviceArrays* arrays_;
  std::vector<Array> list_;
};

}  // namespace spate
