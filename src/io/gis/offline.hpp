// A file may point GDAL at a server: a mosaic's source, a link to a CRS, a database. Whoever sent the file would learn
// that it was opened, and could change what it holds. So GDAL stays off the network, unless SPATE_ALLOW_NETWORK is 1.
#pragma once

#include "io/inputs.hpp"

namespace spate::geo {

/// For the whole process, after the drivers have been registered.
void keep_gdal_offline();

/// For this thread, until CPLHTTPPopFetchCallback. False if the network is allowed.
bool push_fetch_refusal();

/// Whether a dataset's name, as GDAL takes it, is that of a server.
bool is_remote(const std::string& name);

/// Refuses the file, unless the network is allowed.
void require_network(const FileInput& file, const std::string& address);

/// Refuses the file if GDAL has asked for an address on this thread since the last call.
void require_no_request(const FileInput& file);

}  // namespace spate::geo
