#include "io/draw/canvas.hpp"

#include <cairo-pdf.h>
#include <pango/pangocairo.h>

#include <numbers>

#include "core/text.hpp"
#include "spate/version.hpp"

namespace spate::draw {

struct Release {
  void operator()(cairo_surface_t* surface) const { cairo_surface_destroy(surface); }
  void operator()(cairo_t* context) const { cairo_destroy(context); }
  void operator()(PangoLayout* layout) const { g_object_unref(layout); }
  void operator()(PangoContext* context) const { g_object_unref(context); }
  void operator()(PangoFontDescription* font) const { pango_font_description_free(font); }
  void operator()(cairo_font_options_t* options) const { cairo_font_options_destroy(options); }
  void operator()(gchar* text) const { g_free(text); }
};

namespace {

void require_drawn(cairo_status_t status) {
  if (status != CAIRO_STATUS_SUCCESS)
    throw std::runtime_error(fmt::format("Could not draw: {}.", cairo_status_to_string(status)));
}

cairo_status_t append_bytes(void* text, const unsigned char* bytes, unsigned count) {
  try {
    static_cast<std::string*>(text)->append(reinterpret_cast<const char*>(bytes), count);
  } catch (const std::bad_alloc&) {
    return CAIRO_STATUS_NO_MEMORY;
  }
  return CAIRO_STATUS_SUCCESS;
}

std::string valid_utf8(const std::string& text) {
  return std::unique_ptr<gchar, Release>(g_utf8_make_valid(text.data(), static_cast<gssize>(text.size()))).get();
}

std::uint32_t opaque(Colour colour) {
  return 0xFF000000U | std::uint32_t{colour[0]} << 16U | std::uint32_t{colour[1]} << 8U | colour[2];
}

template <class Function>
std::unique_ptr<cairo_surface_t, Release> image_of(cairo_format_t format, int width, int height,
                                                   const Function& pixel) {
  std::unique_ptr<cairo_surface_t, Release> image(cairo_image_surface_create(format, width, height));
  require_drawn(cairo_surface_status(image.get()));
  cairo_surface_flush(image.get());
  unsigned char* data = cairo_image_surface_get_data(image.get());
  const std::ptrdiff_t stride = cairo_image_surface_get_stride(image.get());
  for (int y = 0; y < height; ++y) {
    auto* row = reinterpret_cast<std::uint32_t*>(data + y * stride);
    for (int x = 0; x < width; ++x) row[x] = pixel(static_cast<std::size_t>(y) * width + x);
  }
  cairo_surface_mark_dirty(image.get());
  return image;
}

}  // namespace

struct Canvas::Parts {
  std::string bytes;
  std::unique_ptr<cairo_surface_t, Release> surface;
  std::unique_ptr<cairo_t, Release> context;
  std::unique_ptr<PangoLayout, Release> layout;
  bool is_document = false;
  int pages = 0;
  std::set<std::string> unprintable;

  void start(cairo_surface_t* made) {
    surface.reset(made);
    context.reset(cairo_create(made));
    require_drawn(cairo_status(context.get()));
    cairo_set_line_join(context.get(), CAIRO_LINE_JOIN_ROUND);
    // Without hints, a text has the same size at any scale.
    const std::unique_ptr<cairo_font_options_t, Release> options(cairo_font_options_create());
    cairo_font_options_set_hint_style(options.get(), CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options.get(), CAIRO_HINT_METRICS_OFF);
    cairo_font_options_set_antialias(options.get(), CAIRO_ANTIALIAS_GRAY);
    const std::unique_ptr<PangoContext, Release> fonts(
        pango_font_map_create_context(pango_cairo_font_map_get_default()));
    pango_cairo_context_set_font_options(fonts.get(), options.get());
    pango_context_set_base_dir(fonts.get(), PANGO_DIRECTION_LTR);
    pango_context_set_round_glyph_positions(fonts.get(), FALSE);
    layout.reset(pango_layout_new(fonts.get()));
    pango_layout_set_wrap(layout.get(), PANGO_WRAP_WORD_CHAR);
    pango_layout_set_auto_dir(layout.get(), FALSE);
    PangoAttrList* attributes = pango_attr_list_new();
    pango_attr_list_insert(attributes, pango_attr_insert_hyphens_new(FALSE));
    pango_attr_list_insert(attributes, pango_attr_font_features_new("liga=0"));  // so that words can be searched for
    pango_layout_set_attributes(layout.get(), attributes);
    pango_attr_list_unref(attributes);
  }

  void choose(Colour colour, double opacity = 1) const {
    cairo_set_source_rgba(context.get(), colour[0] / 255.0, colour[1] / 255.0, colour[2] / 255.0, opacity);
  }

  void trace(const std::vector<Polyline>& lines) const {
    cairo_new_path(context.get());
    for (const Polyline& line : lines) {
      cairo_new_sub_path(context.get());
      for (const Point point : line) {
        // Cairo's coordinates have 24 bits before the point.
        if (std::abs(point.x) + std::abs(point.y) < 1e6) {
          cairo_line_to(context.get(), point.x, point.y);
        } else {
          cairo_new_sub_path(context.get());
        }
      }
    }
  }

  void place(cairo_surface_t* image, const Box& box, cairo_filter_t filter, double opacity) const {
    cairo_t* pen = context.get();
    cairo_save(pen);
    trace({box.ring()});
    cairo_clip(pen);
    cairo_translate(pen, box.least.x, box.least.y);
    cairo_scale(pen, box.size().x / cairo_image_surface_get_width(image),
                box.size().y / cairo_image_surface_get_height(image));
    cairo_set_source_surface(pen, image, 0, 0);
    cairo_pattern_set_filter(cairo_get_source(pen), filter);
    if (!is_document) cairo_pattern_set_extend(cairo_get_source(pen), CAIRO_EXTEND_PAD);
    cairo_paint_with_alpha(pen, opacity);
    cairo_restore(pen);
  }
};

Canvas::Canvas(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}
Canvas::Canvas(Canvas&&) noexcept = default;
Canvas::~Canvas() = default;

Canvas Canvas::picture(Point size, double scale) {
  auto parts = std::make_unique<Parts>();
  parts->start(cairo_image_surface_create(CAIRO_FORMAT_RGB24, static_cast<int>(std::lround(scale * size.x)),
                                          static_cast<int>(std::lround(scale * size.y))));
  parts->choose(geo::white);
  cairo_paint(parts->context.get());
  cairo_scale(parts->context.get(), scale, scale);
  return Canvas(std::move(parts));
}

Canvas Canvas::document(const std::string& title, const std::string& author) {
  auto parts = std::make_unique<Parts>();
  parts->is_document = true;
  constexpr double any_page = 5000;
  parts->start(cairo_pdf_surface_create_for_stream(append_bytes, &parts->bytes, any_page, any_page));
  cairo_pdf_surface_set_metadata(parts->surface.get(), CAIRO_PDF_METADATA_TITLE, valid_utf8(title).c_str());
  cairo_pdf_surface_set_metadata(parts->surface.get(), CAIRO_PDF_METADATA_AUTHOR, valid_utf8(author).c_str());
  cairo_pdf_surface_set_metadata(parts->surface.get(), CAIRO_PDF_METADATA_CREATOR, ("Spate " + version()).c_str());
  // Undated, so that the same results give the same bytes.
  cairo_pdf_surface_set_metadata(parts->surface.get(), CAIRO_PDF_METADATA_CREATE_DATE, "");
  return Canvas(std::move(parts));
}

void Canvas::new_page(Point size) {
  if (parts_->pages++ > 0) cairo_show_page(parts_->context.get());
  cairo_pdf_surface_set_size(parts_->surface.get(), size.x, size.y);
}

void Canvas::bookmark(const std::string& title, double y) {
  cairo_pdf_surface_add_outline(parts_->surface.get(), CAIRO_PDF_OUTLINE_ROOT, valid_utf8(title).c_str(),
                                fmt::format("page={} pos=[0 {:.0f}]", parts_->pages, y).c_str(),
                                cairo_pdf_outline_flags_t{});
}

void Canvas::stroke(const std::vector<Polyline>& lines, const Pen& pen) {
  cairo_t* context = parts_->context.get();
  std::vector<double> dashes = pen.dashes;
  for (double& dash : dashes) dash *= pen.width;
  parts_->trace(lines);
  parts_->choose(pen.colour);
  cairo_set_line_width(context, pen.width);
  cairo_set_dash(context, dashes.data(), static_cast<int>(dashes.size()), 0);
  cairo_stroke(context);
}

void Canvas::fill(const std::vector<Polyline>& rings, Colour colour, double opacity) {
  parts_->trace(rings);
  parts_->choose(colour, opacity);
  cairo_fill(parts_->context.get());
}

void Canvas::dot(Point at, double radius, Colour colour) {
  cairo_new_path(parts_->context.get());
  cairo_arc(parts_->context.get(), at.x, at.y, radius, 0, 2 * std::numbers::pi);
  parts_->choose(colour);
  cairo_fill(parts_->context.get());
}

void Canvas::paint(const geo::Picture& picture, const Box& box) {
  const auto image = image_of(CAIRO_FORMAT_RGB24, picture.width, picture.height,
                              [&](std::size_t index) { return opaque(picture.pixels[index]); });
  if (parts_->is_document) {
    auto jpeg = std::make_unique<std::string>(geo::encode_jpeg(picture));
    require_drawn(cairo_surface_set_mime_data(
        image.get(), CAIRO_MIME_TYPE_JPEG, reinterpret_cast<const unsigned char*>(jpeg->data()), jpeg->size(),
        [](void* text) { delete static_cast<std::string*>(text); }, jpeg.get()));
    std::ignore = jpeg.release();  // it is Cairo's now
  }
  parts_->place(image.get(), box, CAIRO_FILTER_BILINEAR, 1);
}

void Canvas::paint(const geo::ClassPicture& picture, const Box& box, double opacity) {
  const auto image = image_of(CAIRO_FORMAT_ARGB32, picture.width, picture.height, [&](std::size_t index) {
    return picture.classes[index] < 0 ? 0 : opaque(picture.colours[picture.classes[index]]);
  });
  parts_->place(image.get(), box, CAIRO_FILTER_NEAREST, opacity);
}

void Canvas::clipped(const Box& box, const std::function<void()>& draw) {
  cairo_save(parts_->context.get());
  parts_->trace({box.ring()});
  cairo_clip(parts_->context.get());
  draw();
  cairo_restore(parts_->context.get());
}

Point Canvas::measure(const std::string& text, const Lettering& lettering) {
  PangoLayout* layout = parts_->layout.get();
  const std::unique_ptr<PangoFontDescription, Release> font(pango_font_description_new());
  pango_font_description_set_family_static(
      font.get(), lettering.fixed_width ? "DejaVu Sans Mono,monospace" : "Noto Sans,DejaVu Sans,sans-serif");
  pango_font_description_set_weight(font.get(), lettering.bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
  pango_font_description_set_absolute_size(font.get(), lettering.size * PANGO_SCALE);
  pango_layout_set_font_description(layout, font.get());
  pango_layout_set_width(layout, lettering.wrap > 0 ? pango_units_from_double(lettering.wrap) : -1);
  pango_layout_set_alignment(layout, lettering.anchor.x == 1 ? PANGO_ALIGN_RIGHT : PANGO_ALIGN_LEFT);
  pango_layout_set_text(layout, valid_utf8(text).c_str(), -1);
  PangoRectangle extent{};
  pango_layout_get_extents(layout, nullptr, &extent);
  return {pango_units_to_double(extent.width), pango_units_to_double(extent.height)};
}

Box Canvas::write(Point at, const std::string& text, const Lettering& lettering) {
  const Point size = measure(text, lettering);
  PangoLayout* layout = parts_->layout.get();
  if (pango_layout_get_unknown_glyphs_count(layout) > 0) parts_->unprintable.insert(shortened(text, 40));
  PangoRectangle extent{};
  pango_layout_get_extents(layout, nullptr, &extent);
  const Point corner{-lettering.anchor.x * size.x, -lettering.anchor.y * size.y};
  cairo_t* pen = parts_->context.get();
  cairo_save(pen);
  cairo_translate(pen, at.x, at.y);
  if (lettering.upwards) cairo_rotate(pen, -std::numbers::pi / 2);
  cairo_translate(pen, corner.x - pango_units_to_double(extent.x), corner.y);
  if (lettering.halo) {
    cairo_new_path(pen);
    pango_cairo_layout_path(pen, layout);
    parts_->choose(geo::white);
    cairo_set_dash(pen, nullptr, 0, 0);
    cairo_set_line_width(pen, lettering.size / 3.5);
    cairo_stroke(pen);
  }
  parts_->choose(lettering.colour);
  cairo_move_to(pen, 0, 0);
  pango_cairo_show_layout(pen, layout);
  cairo_restore(pen);
  return {at + corner, at + corner + size};
}

std::string Canvas::finish(const Origin& origin, Warnings& warnings) {
  require_drawn(cairo_status(parts_->context.get()));
  cairo_surface_t* surface = parts_->surface.get();
  if (!parts_->is_document) require_drawn(cairo_surface_write_to_png_stream(surface, append_bytes, &parts_->bytes));
  cairo_surface_finish(surface);
  require_drawn(cairo_surface_status(surface));
  if (!parts_->unprintable.empty())
    warnings.add(
        origin,
        "no font here has all the letters of '{}'. Install one for that script, such as Noto Sans, and draw it again.",
        *parts_->unprintable.begin());
  return std::move(parts_->bytes);
}

}  // namespace spate::draw
