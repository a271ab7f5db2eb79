#include "io/packed_blocks.hpp"

#include <cpl_compressor.h>

#include <array>
#include <atomic>
#include <bit>
#include <utility>

namespace spate {
namespace {

static_assert(std::endian::native == std::endian::little);

/// GDAL has libdeflate where it can, which is faster than zlib.
Bytes deflated(const std::vector<std::uint8_t>& bytes) {
  static const CPLCompressor* const zlib = CPLGetCompressor("zlib");
  const std::array<const char*, 2> options{"LEVEL=1", nullptr};
  Bytes room(bytes.size() + bytes.size() / 8 + 128);
  std::size_t size = room.size();
  void* start = room.data();
  if (zlib == nullptr || !zlib->pfnFunc(bytes.data(), bytes.size(), &start, &size, options.data(), zlib->user_data))
    throw std::bad_alloc();  // with that much room, nothing else can fail
  return {room.begin(), room.begin() + static_cast<std::ptrdiff_t>(size)};
}

/// The words' first bytes, then their second ones, and so on.
template <class Word>
void shuffle(std::span<const Word> words, std::uint8_t* to, bool highest_first) {
  for (std::size_t byte = 0; byte < sizeof(Word); ++byte) {
    const std::size_t shift = 8 * (highest_first ? sizeof(Word) - 1 - byte : byte);
#pragma omp simd
    for (std::size_t index = 0; index < words.size(); ++index)
      to[byte * words.size() + index] = static_cast<std::uint8_t>(words[index] >> shift);
  }
}

template <class Stored>
Bytes pack_as(const std::vector<double>& values, const Window& block, const Packing& packing) {
  using Word = std::conditional_t<sizeof(Stored) == 4, std::uint32_t, std::uint64_t>;
  const auto filler = std::bit_cast<Word>(static_cast<Stored>(packing.fill));
  const auto width = static_cast<std::size_t>(packing.chunk.width);
  std::vector<Word> words(packing.chunk.size(), filler);
  for (std::int64_t row = 0; row < block.height; ++row) {
    const double* from = &values[row * block.width];
    std::transform(from, from + block.width, &words[row * width], [&](double value) {
      return std::isnan(value) ? filler : std::bit_cast<Word>(static_cast<Stored>(value));
    });
  }
  if (block.size() > 0 && std::ranges::all_of(words, [&](Word word) { return word == filler; })) return {};

  std::vector<std::uint8_t> bytes(words.size() * sizeof(Word));
  if (packing.form != Packing::tiff) shuffle<Word>(words, bytes.data(), false);
  // Adobe's TIFF Technical Note 3: row by row, shuffled and then differenced.
  std::vector<std::uint8_t> row(1 + width * sizeof(Word));
  for (std::size_t first = 0; first < words.size() && packing.form == Packing::tiff; first += width) {
    shuffle(std::span<const Word>(&words[first], width), &row[1], true);
    std::uint8_t* to = &bytes[first * sizeof(Word)];
#pragma omp simd
    for (std::size_t index = 0; index < width * sizeof(Word); ++index)
      to[index] = static_cast<std::uint8_t>(row[index + 1] - row[index]);
  }
  return deflated(bytes);
}

Bytes pack_block(const std::vector<double>& values, const Window& block, const Packing& packing) {
  return (packing.form == Packing::hdf5_double ? pack_as<double> : pack_as<float>)(values, block, packing);
}

}  // namespace

Bytes pack_fill(const Packing& packing) { return pack_block({}, {}, packing); }

std::vector<Bytes> pack_blocks(const Field& field, std::span<const Window> blocks, const Packing& packing,
                               int threads) {
  std::vector<Bytes> chunks(blocks.size());
  std::vector<std::vector<double>> values(blocks.size());
  std::exception_ptr error;
  std::atomic<bool> out_of_memory = false;
  std::atomic<int> waiting = 0;
#pragma omp parallel num_threads(threads) if (blocks.size() > 1)
#pragma omp master
  for (std::size_t index = 0; index < blocks.size() && !error; ++index) {
    try {
      values[index] = field(blocks[index]);
    } catch (...) {
      error = std::current_exception();
      continue;
    }
    // With enough waiting for the others, this thread packs one itself.
    const bool is_left_to_others = ++waiting <= 2 * (threads - 1);
#pragma omp task if (is_left_to_others) firstprivate(index)
    {
      try {
        chunks[index] = pack_block(std::exchange(values[index], {}), blocks[index], packing);
      } catch (const std::bad_alloc&) {
        out_of_memory = true;
      }
      --waiting;
    }
  }
  if (error) std::rethrow_exception(error);
  if (out_of_memory) throw std::bad_alloc();
  return chunks;
}

PackedField packed(Field field, int threads) {
  return [field = std::move(field), threads](std::span<const Window> blocks, const Packing& packing) {
    return pack_blocks(field, blocks, packing, threads);
  };
}

void for_packed_blocks(const Grid& grid, const PackedField& field, const Packing& packing,
                       const std::function<void(const Window&, const Bytes&)>& take) {
  constexpr std::size_t run = 16, runs_at_once = 8;
  const std::vector<Window> all = grid.blocks();
  const std::size_t turns = (all.size() - 1) / (run * runs_at_once) + 1;
  for (std::size_t turn = 0; turn < turns; ++turn) {
    std::vector<Window> blocks;
    for (std::size_t first = turn * run; first < all.size(); first += turns * run)
      blocks.insert(blocks.end(), &all[first], all.data() + std::min(first + run, all.size()));
    const std::vector<Bytes> chunks = field(blocks, packing);
    for (std::size_t index = 0; index < blocks.size(); ++index) take(blocks[index], chunks[index]);
  }
}

}  // namespace spate
