// SHA-256, as sha256sum prints it.
#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace spate {

class Digest {
 public:
  Digest();
  void add_bytes(std::span<const std::byte> bytes);

  /// With their count, so that two lists cannot pass for two others.
  void add(const std::vector<double>& values);

  /// Ends the digest.
  std::string text();

 private:
  std::shared_ptr<void> context_;
};

std::string digest_of_text(std::string_view text);

/// Of a file from the given byte on.
std::string digest_of_file(const std::filesystem::path& path, std::uint64_t from = 0);

}  // namespace spate
