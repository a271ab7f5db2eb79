#include "io/gis/held_bytes.hpp"

#include "io/gis/gdal_support.hpp"

namespace spate::geo {
namespace {

/// In the XML of GDAL's /vsisparse.
std::string sparse_region(const std::string& name, std::uint64_t from, std::uint64_t begin, std::uint64_t end) {
  if (begin == end) return "";
  const std::unique_ptr<char, decltype(&VSIFree)> escaped(CPLEscapeString(name.c_str(), -1, CPLES_XML), VSIFree);
  return fmt::format(R"(<SubfileRegion><Filename relative="0">{}</Filename><SourceOffset>{}</SourceOffset>)"
                     "<DestinationOffset>{}</DestinationOffset><RegionLength>{}</RegionLength></SubfileRegion>",
                     escaped.get(), from, begin, end - begin);
}

void lend_to_gdal(const std::string& name, std::span<std::byte> bytes) {
  if (!OpenFile(VSIFileFromMemBuffer(name.c_str(), reinterpret_cast<GByte*>(bytes.data()), bytes.size(), FALSE)))
    throw std::bad_alloc();
}

}  // namespace

HeldBytes::HeldBytes(PlainFile file, std::uint64_t begin, std::uint64_t end)
    : file_(std::move(file)), name_(fmt::format("/vsimem/held-{}", fmt::ptr(this))) {
  const RawFile raw(file_.path, RawFile::reading);
  bytes_ = raw.read(begin, end - begin);
  if (bytes_.size() != end - begin)
    refuse(file_.path.string(), "the file changed while it was read. Run again once it is complete.");
  layout_ = fmt::format("<VSISparseFile><Length>{}</Length>{}{}{}</VSISparseFile>", raw.size(),
                        sparse_region(file_.path, 0, 0, begin), sparse_region(name_, 0, begin, end),
                        sparse_region(file_.path, end, end, raw.size()));
  lend_to_gdal(name_, bytes_);
  lend_to_gdal(name_ + ".xml", std::as_writable_bytes(std::span(layout_)));
  file_.read_through("/vsisparse/" + name_ + ".xml");
}

HeldBytes::~HeldBytes() {
  file_.read_through("");
  // They exist, so this cannot fail.
  static_cast<void>(VSIUnlink(name_.c_str()));
  static_cast<void>(VSIUnlink((name_ + ".xml").c_str()));
}

}  // namespace spate::geo
