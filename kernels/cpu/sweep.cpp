// One step of a patch, in SIMD batches. Compiled once for each instruction set, which SPATE_ISA names; nothing here
// may leave a symbol that the other builds share, so the standard library's containers stay out.
#include "cpu/lanes.hpp"
#include "cpu/row_batches.hpp"
#include "processes/views.hpp"
#include "step/activity.hpp"
#include "step/gather.hpp"
#include "step/update.hpp"

namespace spate::cpu::SPATE_ISA {
namespace {

template <class Scalar, Kernel kernel>
class Sweep {
 public:
  explicit Sweep(const PatchJob<Scalar>& job) : job_(job), data_(*job.data), now_(*data_.now) {
    const TilePosition origin = job.patch.origin;
    for (int row = -1; row <= job.patch.tile_rows; ++row) {
      for (int column = -1; column <= patch_tiles; ++column) {
        slots_[row + 1][column + 1] = origin.column + column <= data_.tiles.columns
                                          ? data_.tiles.slot(origin.column + column, origin.row + row)
                                          : wall_slot;
      }
    }
  }

  /// Each stage follows the one before it at the distance that its stencil needs.
  float run() {
    Hook<hook::after_predict> after_predict(*this);
    Hook<hook::after_faces> after_faces(*this);
    Hook<hook::after_flux> after_flux(*this);
    Hook<hook::after_drain> after_drain(*this);
    Hook<hook::before_update> before_update(*this);
    for (int row = -halo_width; row < height_ + halo_width; ++row) {
      gather(row, tiles_near(row - halo_width, row + halo_width));
      if (row - 1 >= -2) {
        predict_row(row - 1, tiles_near(row - 3, row + 1));
        after_predict.act(row - 1);
      }
      if (row - 2 >= -2) {
        flux_row(row - 2, tiles_near(row - 3, row));
        after_faces.act(row - 2);
      }
      if (row - 2 >= -1) {
        after_flux.act(row - 2);
        drain_row(row - 2, tiles_near(row - 3, row - 1));
      }
      if (row - 3 >= 0) {
        after_drain.act(row - 3);
        before_update.act(row - 3);
        update_row(row - 3);
      }
    }
    return fastest_;
  }

 private:
  using Real = Lanes<Scalar>;
  static constexpr int lanes = NumberTraits<Real>::lanes;
  using BatchList = typename RowBatches<Real>::List;
  static_assert(tile_size % lanes == 0);

  /// Goes down the rows with the cells of the processes that have a hook.
  template <unsigned place>
  class Hook {
   public:
    explicit Hook(const Sweep& sweep) : sweep_(sweep) {
      for (int process = 0; process < ProcessViews::count; ++process) waiting_[process] = sweep.job_.items[process];
    }

    void act(int row) {
      sweep_.data_.processes.template with<place>([&](const auto& view, int process) {
        sweep_.for_items(waiting_[process], row, hook::reach(place), [&](auto at, int index) {
          view.template on_cell<place, kernel>(at, index, sweep_.data_.constants, sweep_.now_);
        });
      });
    }

   private:
    const Sweep& sweep_;
    PatchItems waiting_[ProcessViews::count]{};
  };

  [[nodiscard]] Scalar* row_start(int row) const {
    return job_.ring->values[static_cast<unsigned>(row + RowRing<Scalar>::rows) % RowRing<Scalar>::rows][0] +
           RowRing<Scalar>::first_column;
  }

  template <class Value>
  [[nodiscard]] RowCursor<Value> cursor(int row, int column) const {
    return {row_start(row - 1), row_start(row), row_start(row + 1), column};
  }

  /// The tile columns that are active in any of a few rows.
  [[nodiscard]] unsigned tiles_near(int first_row, int last_row) const {
    if (last_row < 0 || first_row >= height_) return 0;
    return job_.patch.active[(first_row > 0 ? first_row : 0) / tile_size] |
           job_.patch.active[(last_row < height_ ? last_row : height_ - 1) / tile_size];
  }

  /// The items of a row that lie within `reach` cells of an active tile.
  template <class Function>
  [[gnu::noinline]] void for_items(PatchItems& items, int row, int reach, const Function& function) const {
    for (; items.begin != items.end && items.begin->row <= row; ++items.begin) {
      const int column = items.begin->column;
      const unsigned near =
          (1U << ((column - reach + tile_size) / tile_size)) | (1U << ((column + reach + tile_size) / tile_size));
      if (items.begin->row == row && (near & (tiles_near(row - reach, row + reach) << 1U)) != 0) {
        function(cursor<Scalar>(row, column), items.begin->index);
      }
    }
  }

  /// Every run of tiles and two cells beyond each end. The last batch overshoots by less than the gap to the next run.
  template <class Function>
  SPATE_HOST_DEVICE void for_batches(int row, unsigned tiles, const Function& function) const {
    RowCursor<Real> at = cursor<Real>(row, 0);
    while (tiles != 0) {
      const int first = __builtin_ctz(tiles);
      const int end = first + __builtin_ctz(~(tiles >> first));
      for (at.column = first * tile_size - 2; at.column < end * tile_size + 2; at.column += lanes) function(at);
      tiles &= ~0U << end;
    }
  }

  /// A patch reads more streams at once than the processor follows by itself. Asked for all at once they would stall
  /// it, so each batch of fluxes asks for a few: the lines at its place in a later row.
  template <class... Fields>
  SPATE_HOST_DEVICE void prefetch(const RowCursor<Real>& at, int row, const Fields*... fields) const {
    const auto column = static_cast<unsigned>(at.column + 2);
    const std::int64_t cell = first_cell(static_cast<int>(column / tile_size), row) + column % tile_size;
    if (column * sizeof(Scalar) % 64 == 0) (__builtin_prefetch(fields + cell), ...);
  }

  /// The index of a row's first cell in a tile of the patch, or in one beside it.
  [[nodiscard]] SPATE_HOST_DEVICE std::int64_t first_cell(int tile, int row) const {
    const auto shifted = static_cast<unsigned>(row + tile_size);
    return cell_index(slots_[shifted / tile_size][tile + 1], 0, static_cast<int>(shifted % tile_size));
  }

  [[gnu::noinline, gnu::flatten]] void gather(int row, unsigned tiles) const {
    RowCursor<Real> at = cursor<Real>(row, 0);
    for (unsigned wanted = tiles | (tiles << 1U) | (tiles << 2U); wanted != 0; wanted &= wanted - 1) {
      const int tile = __builtin_ctz(wanted) - 1;
      const std::int64_t first = first_cell(tile, row);
      // Of a tile beside the active ones, only the halo is read.
      const auto is_active = [&](int next) { return ((tiles << 2U >> (tile + 2 + next)) & 1U) != 0; };
      at.column = tile * tile_size;
      for (int column = 0; column < tile_size; column += lanes, at.column += lanes) {
        if (is_active(0) || (is_active(-1) && column < halo_width) ||
            (is_active(1) && column + lanes > tile_size - halo_width))
          gather_stage<kernel>(at, data_, data_.constants, now_, first + column);
      }
    }
  }

  [[gnu::noinline, gnu::flatten]] void predict_row(int row, unsigned tiles) const {
    BatchList list;
    for_batches(row, tiles, [&](const RowCursor<Real>& at) SPATE_INLINE { list.add(at.column, 0); });
    predict_stage<kernel>(RowBatches<Real>{cursor<Real>(row, 0), &list}, data_.constants, now_);
  }

  [[gnu::noinline, gnu::flatten]] void flux_row(int row, unsigned tiles) const {
    for_batches(row, tiles, [&](const RowCursor<Real>& at) SPATE_INLINE {
      prefetch(at, row + 3, data_.depth + now_.read, data_.discharge_x + now_.read, data_.discharge_y + now_.read,
               data_.bed);
      flux_stage<kernel>(at, Side::east, data_.constants, now_);
    });
    for_batches(row, tiles, [&](const RowCursor<Real>& at) SPATE_INLINE {
      prefetch(at, row, data_.depth + now_.write, data_.discharge_x + now_.write, data_.discharge_y + now_.write,
               data_.depth_carry, data_.maxima.depth, data_.maxima.base_depth, data_.maxima.speed_squared,
               data_.maxima.total_depth_squared);
      flux_stage<kernel>(at, Side::south, data_.constants, now_);
    });
  }

  [[gnu::noinline, gnu::flatten]] void drain_row(int row, unsigned tiles) const {
    for_batches(row, tiles,
                [&](const RowCursor<Real>& at) SPATE_INLINE { drain_stage<kernel>(at, data_.constants, now_); });
  }

  [[gnu::noinline, gnu::flatten]] void update_row(int row) {
    const int row_in_tile = row % tile_size;
    const auto for_tiles = [&](const auto& function) SPATE_INLINE {
      for (unsigned tiles = job_.patch.active[row / tile_size]; tiles != 0; tiles &= tiles - 1) {
        const int tile = __builtin_ctz(tiles);
        function(tile, slots_[row / tile_size + 1][tile + 1]);
      }
    };
    BatchList list;
    for_tiles([&](int tile, int slot) SPATE_INLINE {
      for (int column = 0; column < tile_size; column += lanes)
        list.add(tile * tile_size + column, cell_index(slot, column, row_in_tile));
    });
    update_stage<kernel>(RowBatches<Real>{cursor<Real>(row, 0), &list}, data_, data_.constants, now_,
                         [&](const RowCursor<Real>& at, Real speed_squared) SPATE_INLINE {
                           Real& fastest = speeds_[static_cast<std::size_t>(at.column) / tile_size];
                           fastest = max(fastest, speed_squared);
                         });
    if (row_in_tile != tile_size - 1 && row != height_ - 1) return;
    for_tiles([&](int tile, int slot) SPATE_INLINE {
      finish_tile(slot, speeds_[tile]);
      speeds_[tile] = Real(0);
    });
  }

  [[nodiscard]] unsigned live_parts(int slot) const {
    const auto live = [&]<class Value>(int column, int row, Value /*type*/) SPATE_INLINE {
      const std::int64_t cell = cell_index(slot, column, row);
      return is_live(data_, data_.constants, now_, cell, load<Value>(data_.depth + now_.read + cell));
    };
    if (live(0, 0, Scalar{}) && live(tile_size - 1, tile_size - 1, Scalar{})) return wetness::everywhere;
    unsigned parts = 0;
    Scalar by_column[tile_size];
    for (int column = 0; column < tile_size; column += lanes) {
      auto in_any_row = live(column, 0, Real{});
      if (any(in_any_row)) parts |= wetness::edge(Side::north);
      if (any(live(column, tile_size - 1, Real{}))) parts |= wetness::edge(Side::south);
      for (int row = 1; row < tile_size; ++row) in_any_row = in_any_row || live(column, row, Real{});
      if (any(in_any_row)) parts |= wetness::anywhere;
      store(by_column + column, select(in_any_row, Real(1), Real(0)));
    }
    if (by_column[0] > 0) parts |= wetness::edge(Side::west);
    if (by_column[tile_size - 1] > 0) parts |= wetness::edge(Side::east);
    return parts;
  }

  void finish_tile(int slot, Real speed) {
    Scalar speeds[lanes];
    store(speeds, speed);
    float fastest = 0;
    for (const Scalar lane : speeds) fastest = max(fastest, static_cast<float>(lane));
    close_tile(data_.tiles, data_.activity, now_, slot, live_parts(slot), fastest);
    fastest_ = max(fastest_, fastest);
  }

  Real speeds_[patch_tiles]{};
  int slots_[patch_tiles + 2][patch_tiles + 2]{};  ///< of the tiles in and around the patch
  const PatchJob<Scalar> job_;
  const ModelView<Scalar> data_;
  const StepNow<Scalar> now_;
  const int height_ = (job_.patch.tile_rows - 1) * tile_size +
                      data_.tiles.cell_rows_in(job_.patch.origin.row + job_.patch.tile_rows - 1);
  float fastest_ = 0;
};

template <class Scalar>
float sweep(const PatchJob<Scalar>& job) {
  const Kernel kernel = kernel_for(job.data->constants);
  if (kernel == Kernel::plain) return Sweep<Scalar, Kernel::plain>(job).run();
  if (kernel == Kernel::subgrid) return Sweep<Scalar, Kernel::subgrid>(job).run();
  return kernel == Kernel::solute ? Sweep<Scalar, Kernel::solute>(job).run()
                                  : Sweep<Scalar, Kernel::general>(job).run();
}

double run_multiply_adds(std::int64_t rounds) {
  using Real = Lanes<float>;
  constexpr int chains = 12;  // more than latency times ports on any current processor, and all fit in registers
  volatile float unknown = 0.5F;
  const Real factor(unknown + 0.0F);
  Real sums[chains];
  for (int chain = 0; chain < chains; ++chain) sums[chain] = Real(chain);
  for (std::int64_t round = 0; round < rounds; ++round) {
#pragma GCC unroll 12
    for (Real& value : sums) value = mul_add(value, factor, factor);
  }
  Real total(0);
  for (const Real& value : sums) total = total + value;
  unknown = any(total > factor) ? 1 : 0;
  return static_cast<double>(rounds) * chains * NumberTraits<Real>::lanes;
}

}  // namespace

const VectorKernels kernels{sweep<float>, sweep<double>, run_multiply_adds};

}  // namespace spate::cpu::SPATE_ISA
