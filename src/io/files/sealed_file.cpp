#include "io/files/sealed_file.hpp"

#include <zlib.h>

#include "core/messages.hpp"
#include "io/files/digest.hpp"
#include "io/files/text_file.hpp"

namespace spate {
namespace {

namespace fs = std::filesystem;

/// A PNG chunk is its length, its type, its data, and a CRC of those two. The last chunk has no data.
constexpr std::size_t chunk_frame = 12;

std::string big_endian(std::uint32_t value) {
  return {static_cast<char>(value >> 24U), static_cast<char>(value >> 16U), static_cast<char>(value >> 8U),
          static_cast<char>(value)};
}

std::string page_seal(std::string_view page) {
  return fmt::format("<!-- SHA-256 of all above: {} -->\n", digest_of_text(page));
}

std::string png_seal(std::string_view png) {
  const std::string data = std::string("tEXtSpate SHA-256") + '\0' + digest_of_text(png);
  return big_endian(data.size() - 4) + data +
         big_endian(crc32_z(0, reinterpret_cast<const Bytef*>(data.data()), data.size()));
}

/// 1200 pixels along its longer side, and nothing but its pixels, in libpng's chunks.
bool is_unsealed_setup(const std::string& png) {
  constexpr std::size_t after_header = 33;
  if (png.size() < after_header + 2 * chunk_frame || std::max(png.substr(16, 4), png.substr(20, 4)) != big_endian(1200))
    return false;
  std::size_t at = after_header;
  while (at + 8 < png.size() && png.compare(at, 8, big_endian(8192) + "IDAT") == 0) at += chunk_frame + 8192;
  if (at + chunk_frame == png.size()) return true;
  const std::size_t last = png.size() - at - 2 * chunk_frame;
  return last < 8192 && png.compare(at, 8, big_endian(last) + "IDAT") == 0;
}

}  // namespace

std::string sealed_page(std::string page) { return page += page_seal(page); }

std::string sealed_png(std::string png) { return png.insert(png.size() - chunk_frame, png_seal(png)); }

bool is_own_page(const std::string& page) {
  const std::size_t seal_size = page_seal("").size();
  if (page.size() > seal_size && page.ends_with(page_seal(std::string_view(page).substr(0, page.size() - seal_size))))
    return true;
  return page.starts_with("<!DOCTYPE html>\n<html lang=\"en\">") && page.ends_with("</script>\n</body>\n</html>\n") &&
         page.find("<title>Flood report</title>\n<style>") != std::string::npos;
}

bool is_own_png(const std::string& png) {
  const std::size_t seal_size = png_seal("").size();
  if (!png.starts_with("\x89PNG") || png.size() < seal_size + chunk_frame) return false;
  return sealed_png(std::string(png).erase(png.size() - chunk_frame - seal_size, seal_size)) == png ||
         is_unsealed_setup(png);
}

void require_replaceable(const fs::path& path, const OwnFileTest& is_own) {
  constexpr std::uintmax_t largest_own = 100'000'000;
  std::error_code error;
  if (fs::is_directory(path, error)) refuse(path.string(), "this is a folder. Name a file.");
  if (!fs::is_directory(fs::absolute(path).parent_path(), error))
    refuse(path.string(), "its folder does not exist. Make it, or name another.");
  if (!fs::is_regular_file(path, error) || fs::is_empty(path, error)) return;
  if (fs::file_size(path) > largest_own || !is_own(read_if_there(path)))
    refuse(path.string(),
           "Spate did not write this file, or it has been changed since. Move it away, or give another name.");
}

void write_over_own(const fs::path& path, std::string_view content, const OwnFileTest& is_own) {
  require_replaceable(path, is_own);
  std::error_code error;
  if (fs::is_other(path, error)) return write_plainly(path, content);
  write_text_file(fs::is_symlink(path, error) ? fs::weakly_canonical(path) : path, content);
}

}  // namespace spate
