#include "mesh/shared_dem.hpp"

#include "cpu/host_memory.hpp"
#include "io/files/digest.hpp"
#include "parallel/shares.hpp"

namespace spate {

Window SharedDem::band(int rank) const { return band_of(area_, rank, ranks_->size); }

void SharedDem::load(const Grid& part) {
  KeptBlocks& pixels = *terrain_.pixels;
  area_ = terrain_.pixels_under(part);
  if (area_.size() == 0) area_ = pixels.grid().whole();  // its longitudes may run on past 180
  if (!terrain_.may_keep_pixels) return;
  // A quarter for the pixels, and for a while as much for the file's bytes.
  const std::size_t most_bytes = cpu::available_host_bytes() / 4 / ranks_->local_size + 1;
  pixels.keep(area_, most_bytes);
  if (ranks_->size == 1) return;
  if (terrain_.plain_file) {
    load_with_checksum(*terrain_.plain_file, most_bytes);
  } else {
    pixels.load(band(ranks_->rank));
  }
  holdings_.assign(pixels.block_count(), {});
  for (std::size_t index = 0; index < holdings_.size(); ++index) {
    if (const std::size_t floats = pixels.stored(index).size(); floats > 0)
      holdings_[index] = {ranks_->rank, static_cast<std::int32_t>(floats)};
  }
  ranks_->merge(holdings_);
  fetch_pixels({overlap(grown(band(ranks_->rank), 2), area_)});
}

/// Where each rank's stretch of the file begins, and the last one's end: at their bands, if the file is in that order.
std::vector<std::uint64_t> SharedDem::cuts_in(const geo::PlainFile& file) const {
  const std::uint64_t size = RawFile(file.path, RawFile::reading).size();
  if (std::ranges::count(ranks_->gather(size), size) != ranks_->size)
    refuse(file.path.string(), "this is not the same file on every rank. Put it on a disk that they share.");
  const std::int64_t first_row = band(ranks_->rank).row;
  std::vector<std::uint64_t> cuts =
      ranks_->gather<std::uint64_t>(ranks_->is_root()                          ? 0
                                    : first_row < terrain_.pixels->grid().rows ? file.offset_of_row(first_row)
                                                                               : size);
  cuts.push_back(size);
  if (std::ranges::is_sorted(cuts)) return cuts;
  for (int rank = 0; rank < ranks_->size; ++rank) cuts[rank] = size / ranks_->size * rank;
  return cuts;
}

/// SHA-256 cannot be split, so the root takes it of the bytes that the others have read anyway.
void SharedDem::load_with_checksum(const geo::PlainFile& file, std::size_t most_bytes) {
  constexpr std::uint64_t piece = 4U << 20U;
  const std::vector<std::uint64_t> cuts = cuts_in(file);
  const std::uint64_t begin = cuts[ranks_->rank];
  const std::uint64_t end = std::min<std::uint64_t>(cuts[ranks_->rank + 1], begin + most_bytes);
  geo::HeldBytes held(file, begin, end);
  terrain_.pixels->load(band(ranks_->rank));

  const RawFile raw(file.path, RawFile::reading);
  Digest digest;
  for (int rank = 0; rank < ranks_->size; ++rank) {
    if (rank != ranks_->rank && !ranks_->is_root()) continue;
    for (std::uint64_t from = cuts[rank]; from < cuts[rank + 1]; from += piece) {
      const std::size_t count = std::min(piece, cuts[rank + 1] - from);
      const bool is_own = rank == ranks_->rank;
      const bool is_held = is_own && from + count <= end;
      Bytes loose = is_held ? Bytes() : is_own ? raw.read(from, count) : Bytes(count);
      const std::span<std::byte> bytes = is_held ? held.bytes().subspan(from - begin, count) : std::span(loose);
      if (bytes.size() != count)
        refuse(file.path.string(), "the file changed while it was read. Run again once it is complete.");
      if (!is_own) ranks_->exchange({}, {{rank, bytes.data(), count}});
      if (ranks_->is_root()) {
        digest.add_bytes(bytes);
      } else {
        ranks_->exchange({{Ranks::root, bytes.data(), count}}, {});
      }
    }
  }
  if (ranks_->is_root()) checksum_ = digest.text();
}

std::optional<std::string> SharedDem::checksum_of(const std::filesystem::path& file) const {
  std::error_code error;
  return terrain_.plain_file && std::filesystem::equivalent(file, terrain_.plain_file->path, error) ? checksum_
                                                                                                    : std::nullopt;
}

void SharedDem::find_fill_values() {
  terrain_.find_fill_values(band(ranks_->rank), [&](const std::vector<double>& own) { return joined(*ranks_, own); });
}

void SharedDem::fetch(const Grid& grid, const std::vector<Window>& windows) {
  if (holdings_.empty()) return;
  std::vector<Window> pixels(windows.size());
  std::ranges::transform(windows, pixels.begin(),
                         [&](const Window& window) { return terrain_.pixels_under(grid.cropped(window)); });
  fetch_pixels(pixels);
}

void SharedDem::fetch_pixels(const std::vector<Window>& windows) {
  KeptBlocks& pixels = *terrain_.pixels;
  struct Request {
    std::int64_t rank, block;
  };
  std::vector<Request> requests;
  std::vector<Message> received;
  for (const Window& window : windows) {
    for (const Window& block : pixels.grid().blocks_over(window)) {
      const std::size_t index = pixels.grid().block_index({block.column, block.row});
      if (holdings_[index].floats == 0 || !pixels.make_room(index, holdings_[index].floats)) continue;
      requests.push_back({ranks_->rank, static_cast<std::int64_t>(index)});
      received.push_back(message_of(holdings_[index].rank, pixels.stored(index)));
    }
  }
  std::vector<Message> sent;
  for (const Request& request : joined(*ranks_, requests)) {
    if (holdings_[request.block].rank == ranks_->rank)
      sent.push_back(message_of(static_cast<int>(request.rank), pixels.stored(request.block)));
  }
  ranks_->exchange(sent, received);
}

void SharedDem::release() {
  terrain_.pixels->keep({}, 0);
  holdings_.clear();
}

}  // namespace spate
