#include "io/hdf5/grid_dataset.hpp"

#include <cpl_compressor.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>

namespace spate {
namespace {

static_assert(std::endian::native == std::endian::little);
constexpr int deflate_level = 1;

hdf5::Shape joined(hdf5::Shape leading, std::int64_t rows, std::int64_t columns) {
  leading.insert(leading.end(), {static_cast<hsize_t>(rows), static_cast<hsize_t>(columns)});
  return leading;
}

/// What HDF5's shuffle and deflate filters would make, so that threads can share the work. Empty if all is the fill.
template <class Stored>
Bytes compress_block(const std::vector<double>& values, const Window& block, const Window& chunk, double fill) {
  using Word = std::conditional_t<sizeof(Stored) == 4, std::uint32_t, std::uint64_t>;
  const auto filler = std::bit_cast<Word>(static_cast<Stored>(fill));
  std::vector<Word> words(chunk.size(), filler);
  for (std::int64_t row = 0; row < block.height; ++row) {
    const double* from = &values[row * block.width];
    std::transform(from, from + block.width, &words[row * chunk.width], [&](double value) {
      return std::isnan(value) ? filler : std::bit_cast<Word>(static_cast<Stored>(value));
    });
  }
  if (std::ranges::all_of(words, [&](Word word) { return word == filler; })) return {};

  std::vector<std::uint8_t> shuffled(words.size() * sizeof(Word));
  for (std::size_t byte = 0; byte < sizeof(Word); ++byte) {
    std::ranges::transform(words, &shuffled[byte * words.size()],
                           [&](Word word) { return static_cast<std::uint8_t>(word >> (8 * byte)); });
  }
  // GDAL has libdeflate where it can, which is faster than zlib.
  Bytes packed(shuffled.size() + shuffled.size() / 8 + 128);
  std::size_t size = packed.size();
  void* start = packed.data();
  static const CPLCompressor* const zlib = CPLGetCompressor("zlib");
  static_assert(deflate_level == 1);
  const std::array<const char*, 2> options{"LEVEL=1", nullptr};
  if (zlib == nullptr ||
      !zlib->pfnFunc(shuffled.data(), shuffled.size(), &start, &size, options.data(), zlib->user_data))
    throw std::bad_alloc();  // with that much room, nothing else can fail
  packed.resize(size);
  return packed;
}

}  // namespace

hdf5::Handle GridStorage::create(hid_t file, const std::string& name, bool in_time) const {
  const auto with_time = [&](hsize_t time, const Window& window) {
    return joined(hdf5::Shape(in_time ? 1 : 0, time), window.height, window.width);
  };
  const hdf5::Shape chunk = with_time(1, grid.block_at({0, 0}));
  const hdf5::Handle properties = hdf5::dataset_properties();
  hdf5::check(H5Pset_chunk(properties, static_cast<int>(chunk.size()), chunk.data()));
  hdf5::check(H5Pset_shuffle(properties));
  hdf5::check(H5Pset_deflate(properties, deflate_level));
  hdf5::check(H5Pset_fill_value(properties, H5T_NATIVE_DOUBLE, &fill));
  const hdf5::Handle space = hdf5::make_space(with_time(0, grid.whole()), with_time(H5S_UNLIMITED, grid.whole()));
  return hdf5::Handle(H5Dcreate2(file, name.c_str(), type(), space, H5P_DEFAULT, properties, H5P_DEFAULT));
}

void GridStorage::write(hid_t dataset, const hdf5::Shape& leading, const Field& field, const Around& around) const {
  const std::vector<Window> blocks = grid.blocks();
  const auto compress = precision == Precision::float32 ? compress_block<float> : compress_block<double>;
  const std::size_t batch = 4 * static_cast<std::size_t>(threads);
  for (std::size_t first = 0; first < blocks.size(); first += batch) {
    std::vector<std::vector<double>> values(std::min(batch, blocks.size() - first));
    for (std::size_t index = 0; index < values.size(); ++index) values[index] = field(blocks[first + index]);
    std::vector<Bytes> chunks(values.size());
    bool out_of_memory = false;
#pragma omp parallel for num_threads(threads) schedule(dynamic) reduction(|| : out_of_memory) if (values.size() > 1)
    for (std::size_t index = 0; index < values.size(); ++index) {
      try {
        chunks[index] = compress(values[index], blocks[first + index], blocks.front(), fill);
      } catch (const std::bad_alloc&) {
        out_of_memory = true;
      }
    }
    if (out_of_memory) throw std::bad_alloc();
    for (std::size_t index = 0; index < chunks.size(); ++index) {
      const Bytes& chunk = chunks[index];
      if (chunk.empty()) continue;
      const hdf5::Shape start = joined(leading, blocks[first + index].row, blocks[first + index].column);
      const auto write_chunk = [&] {
        hdf5::check(H5Dwrite_chunk(dataset, H5P_DEFAULT, 0, start.data(), chunk.size(), chunk.data()));
      };
      around ? around(chunk, write_chunk) : write_chunk();
    }
  }
}

std::vector<double> read_window(hid_t dataset, const hdf5::Shape& leading, const Window& window) {
  std::vector<double> values(window.size());
  hdf5::read(dataset, joined(leading, window.row, window.column),
             joined(hdf5::Shape(leading.size(), 1), window.height, window.width), values.data());
  return values;
}

}  // namespace spate
