#include "io/files/digest.hpp"

#include <fmt/ranges.h>
#include <openssl/evp.h>

#include <array>

#include "io/files/raw_file.hpp"

namespace spate {
namespace {

void check_openssl(int status) {
  if (status != 1) throw std::runtime_error("OpenSSL could not compute a SHA-256 checksum.");
}

EVP_MD_CTX* evp(const std::shared_ptr<void>& context) { return static_cast<EVP_MD_CTX*>(context.get()); }

}  // namespace

Digest::Digest() : context_(EVP_MD_CTX_new(), EVP_MD_CTX_free) {
  check_openssl(context_ ? EVP_DigestInit_ex(evp(context_), EVP_sha256(), nullptr) : 0);
}

void Digest::add_bytes(std::span<const std::byte> bytes) {
  check_openssl(EVP_DigestUpdate(evp(context_), bytes.data(), bytes.size()));
}

void Digest::add(const std::vector<double>& values) {
  const std::array<std::uint64_t, 1> count{values.size()};
  add_bytes(std::as_bytes(std::span(count)));
  add_bytes(std::as_bytes(std::span(values)));
}

std::string Digest::text() {
  std::array<unsigned char, 32> bytes{};
  check_openssl(EVP_DigestFinal_ex(evp(context_), bytes.data(), nullptr));
  return fmt::format("{:02x}", fmt::join(bytes, ""));
}

std::string digest_of_text(std::string_view text) {
  Digest digest;
  digest.add_bytes(std::as_bytes(std::span(text)));
  return digest.text();
}

std::string digest_of_file(const std::filesystem::path& path, std::uint64_t from) {
  const RawFile file(path, RawFile::reading);
  Digest digest;
  file.for_pieces(from, file.size(), [&](std::span<const std::byte> piece) { digest.add_bytes(piece); });
  return digest.text();
}

}  // namespace spate
