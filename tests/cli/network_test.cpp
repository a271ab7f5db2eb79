// No input opens a connection unless the user allows that.
#include <arpa/inet.h>
#include <fmt/format.h>
#include <poll.h>

#include <atomic>
#include <thread>

#include "support/valley.hpp"

namespace spate::test {
namespace {

/// With a server on the loopback address, which counts its connections and closes each at once.
class Network : public Valley {
 protected:
  void SetUp() override {
    sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    auto* plain = reinterpret_cast<sockaddr*>(&address);
    ASSERT_TRUE(bind(socket_, plain, size) == 0 && listen(socket_, 16) == 0 && getsockname(socket_, plain, &size) == 0);
    port = ntohs(address.sin_port);
    url = fmt::format("http://127.0.0.1:{}/x", port);
    server_ = std::jthread([this](const std::stop_token& stop) {
      for (pollfd waiting{socket_, POLLIN, 0}; !stop.stop_requested();) {
        if (poll(&waiting, 1, 10) <= 0) continue;
        ++connections;
        close(accept(socket_, nullptr, nullptr));
      }
    });
  }

  void TearDown() override {
    server_ = {};
    close(socket_);
  }

  void write_mosaic(const std::string& name, const std::string& source) const {
    write(name,
          fmt::format(
              R"(<VRTDataset rasterXSize="60" rasterYSize="30"><GeoTransform>500000,10,0,5000300,0,-10</GeoTransform>)"
              R"(<VRTRasterBand dataType="Float32" band="1"><SimpleSource><SourceFilename>{}</SourceFilename>)"
              R"(</SimpleSource></VRTRasterBand></VRTDataset>)",
              source));
  }

  void expect_no_connection(const std::string& key, const std::string& name) const {
    expect_refused(scenario, {name, "SPATE_ALLOW_NETWORK"}, {"--set", key + "=" + name});
    EXPECT_EQ(connections, 0) << name;
  }

  int port = 0;
  std::string url;
  std::atomic<int> connections = 0;

 private:
  int socket_ = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  std::jthread server_;
};

TEST_F(Network, ARasterIsRefusedByName) {
  write_mosaic("inner.vrt", "/vsicurl/" + url);
  for (const std::string& source : {"/vsicurl/" + url, url, "/vsizip//vsicurl_streaming/" + url + ".zip/a.tif",
                                    "NETCDF:\"" + url + "\":z", path("inner.vrt").string()}) {
    write_mosaic("dem.vrt", source);
    expect_no_connection("terrain.dem", "dem.vrt");
  }
  zip("dem.zip", {{"dem.vrt", read_file(path("inner.vrt"))}});
  expect_no_connection("terrain.dem", "dem.zip");
  write("tiles.xml", "<GDAL_WMS><Service name=\"TMS\"><ServerUrl>" + url + "</ServerUrl></Service></GDAL_WMS>");
  expect_no_connection("terrain.dem", "tiles.xml");
  // A format that Spate does not look into.
  write("dem.mrf",
        "<MRF_META><Raster><Size x=\"60\" "
        "y=\"30\"/><DataType>Float32</DataType><Compression>NONE</Compression><DataFile>/vsicurl/" +
            url + "</DataFile><IndexFile>/vsicurl/" + url +
            "</IndexFile></Raster><GeoTags><BoundingBox minx=\"500000\" miny=\"5000000\" maxx=\"500600\" "
            "maxy=\"5000300\"/></GeoTags></MRF_META>");
  expect_no_connection("terrain.dem", "dem.mrf");
}

TEST_F(Network, AVectorFileIsRefusedByName) {
  write("dam.geojson",
        R"({"type": "FeatureCollection", "crs": {"type": "link", "properties": {"href": ")" + url +
            R"("}}, "features": [{"type": "Feature", "properties": {}, "geometry": {"type": "LineString", )"
            R"("coordinates": [[500300, 5000020], [500300, 5000280]]}}]})");
  expect_no_connection("dam.0.line", "dam.geojson");
  for (const std::string& source : {url, fmt::format("PG:host=127.0.0.1 port={}", port)}) {
    write("dam.vrt", "<OGRVRTDataSource><OGRVRTLayer name=\"a\"><SrcDataSource>" + source +
                         "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>");
    expect_no_connection("dam.0.line", "dam.vrt");
  }
}

TEST_F(Network, TheUserMayAllowIt) {
  write_mosaic("dem.vrt", "/vsicurl/" + url);
  write("s.toml", scenario);
  EXPECT_EQ(wait_for(start({"env", "SPATE_ALLOW_NETWORK=1", "no_proxy=*", SPATE_PROGRAM, "check", "s.toml", "--set",
                            "terrain.dem=dem.vrt"}))
                .status,
            2);
  EXPECT_GT(connections, 0);
}

}  // namespace
}  // namespace spate::test
