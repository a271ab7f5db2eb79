// The files of src/report/page, which the build puts into the program.
#pragma once

#include <string_view>

namespace spate::report {

extern const std::string_view page_html, page_css, page_script;

}  // namespace spate::report
