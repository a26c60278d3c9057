#include "coarsening.hpp"

#include <cmath>

#include "columns.hpp"

namespace {

// A coupling is strong if it exceeds this fraction of its row's strongest.
constexpr double kStrongFraction = 0.2;

// The damping of the Jacobi step that smooths the prolongation, about 4/3 over the largest eigenvalue of D⁻¹A.
// That is near 2 on a mesh's faces, and near 1.5 in the wider stencils of coarse levels.
constexpr double kFinestDamping = 0.7, kCoarseDamping = 0.9;

// Strength of connection.
class Strength {
 public:
  explicit Strength(const Laplacian& matrix)
      : couplings_(matrix.couplings), threshold_(matrix.rows), dominant_(matrix.rows) {
    forEachRow(matrix.rows, [&](int row) {
      double diagonal = matrix.rowSums[row], sum = 0, strongest = 0;
      couplings_.forEach(row, [&](int, double coupling) {
        diagonal += coupling;
        sum += std::abs(coupling);
        strongest = std::max(strongest, coupling);
      });
      threshold_[row] = kStrongFraction * strongest;
      dominant_[row] = strongest == 0 || diagonal >= 2 * sum;
    });
  }

  // Smoothing alone deals with a dominant row, so it joins no aggregate.
  bool dominant(int row) const { return dominant_[row]; }

  bool isOwn(int column) const { return column < int(dominant_.size()); }

  // Calls visit(column, coupling) for the couplings that are strong among those of this row.
  template <class Visit>
  void forEachStrong(int row, const Visit& visit) const {
    couplings_.forEach(row, [&](int column, double coupling) {
      if (coupling > threshold_[row]) visit(column, coupling);
    });
  }

  // Calls visit(column) for the couplings on this rank that are strong at both ends.
  template <class Visit>
  void forEachMutual(int row, const Visit& visit) const {
    forEachStrong(row, [&](int column, double coupling) {
      if (isOwn(column) && coupling > threshold_[column] && !dominant(column)) visit(column);
    });
  }

 private:
  SlicedMatrix::View couplings_;
  std::vector<float> threshold_;
  std::vector<char> dominant_;
};

constexpr int kNone = -1;

// Every aggregate has two rows or more, unless its strong neighbours are all on other ranks.
struct Aggregates {
  std::vector<int> of;  // by row
  int count = 0;

  Aggregates(const Strength& strength, int rows) : of(rows, kNone) {
    const auto forEachFreeRow = [&](const auto& visit) {
      for (int row = 0; row < rows; ++row) {
        if (of[row] == kNone && !strength.dominant(row)) visit(row);
      }
    };
    forEachFreeRow([&](int row) { seed(strength, row); });
    // Joining only the seeded rows keeps aggregates from growing tails.
    const std::vector<int> seeded = of;
    forEachFreeRow([&](int row) {
      const int neighbour =
          strongest(strength, row, [&](int column) { return strength.isOwn(column) && seeded[column] != kNone; });
      if (neighbour != kNone) of[row] = of[neighbour];
    });
    // What is left goes with its strongest neighbour. With only dominant ones, it needs no aggregate either.
    forEachFreeRow([&](int row) {
      const int neighbour =
          strongest(strength, row, [&](int column) { return strength.isOwn(column) && !strength.dominant(column); });
      if (neighbour != kNone) {
        if (of[neighbour] == kNone) of[neighbour] = count++;
        of[row] = of[neighbour];
      } else if (strongest(strength, row, [&](int column) { return !strength.isOwn(column); }) != kNone) {
        of[row] = count++;
      }
    });
  }

  // Learns the aggregates of the halo's rows, as columns of the coarse level.
  void extend(const Halo& halo, Columns& columns) {
    of.resize(halo.end(), kNone);
    halo.update(of.data());
    for (int slot = halo.first(); slot < halo.end(); ++slot) {
      if (of[slot] != kNone) of[slot] = columns.find({halo.globalRow(slot).rank, of[slot]});
    }
  }

 private:
  // A row whose mutually strong neighbours are all free starts an aggregate with them.
  [[gnu::noinline]] void seed(const Strength& strength, int row) {
    int neighbours = 0, taken = 0;
    strength.forEachMutual(row, [&](int column) {
      ++neighbours;
      taken += of[column] != kNone;
    });
    if (neighbours == 0 || taken > 0) return;
    strength.forEachMutual(row, [&](int column) { of[column] = count; });
    of[row] = count++;
  }

  template <class Eligible>
  [[gnu::noinline]] static int strongest(const Strength& strength, int row, const Eligible& eligible) {
    int best = kNone;
    double bestCoupling = 0;
    strength.forEachStrong(row, [&](int column, double coupling) {
      if (coupling <= bestCoupling || !eligible(column)) return;
      best = column;
      bestCoupling = coupling;
    });
    return best;
  }
};

// One damped Jacobi step on the indicators of the aggregates. Weak couplings are left out of it, row sums are not.
// It has rows for the halo too, which come from their owners.
SlicedMatrix smoothedProlongation(const Laplacian& matrix, const Strength& strength, const Aggregates& aggregates,
                                  double damping, Columns& columns) {
  const auto smooth = [&](int row, Accumulator& entries) {
    if (aggregates.of[row] == kNone) return;
    double diagonal = std::max(0.0f, matrix.rowSums[row]);
    strength.forEachStrong(row, [&](int, double coupling) { diagonal += coupling; });
    entries.add(aggregates.of[row], 1 - damping);
    strength.forEachStrong(row, [&](int column, double coupling) {
      if (aggregates.of[column] != kNone) entries.add(aggregates.of[column], damping * coupling / diagonal);
    });
  };
  const Halo& halo = *matrix.halo;
  RowExchange exchange(halo.ranks(), columns);
  Accumulator sent(columns.end());
  halo.forEachSent([&](int row, GlobalRow copy) {
    smooth(row, sent);
    exchange.pack(copy, sent);
  });
  exchange.communicate();
  const size_t maxGroups = matrix.groups() + slicesFor(matrix.rows) + 2 * halo.size();
  return SlicedMatrix::assemble(halo.end(), columns.end(), maxGroups, [&](int row, Accumulator& entries) {
    row < matrix.rows ? smooth(row, entries) : exchange.unpack(row, entries);
  });
}

// restriction * matrix * prolongation, a row at a time, so that no partial product is ever whole in memory.
// What this rank's fine rows add to another rank's coarse ones is sent there.
Level galerkinProduct(int rows, SlicedMatrix::View restriction, const Laplacian& matrix,
                      SlicedMatrix::View prolongation, Columns& columns) {
  Accumulator half(matrix.halo->end()), whole(columns.end());
  const auto multiply = [&](int row) {
    restriction.forEach(row, [&](int fine, double weight) {
      matrix.forEachEntry(fine, [&](int column, double entry) { half.add(column, weight * entry); });
    });
    half.drain([&](int fine, double entry) {
      prolongation.forEach(fine, [&](int column, double weight) { whole.add(column, entry * weight); });
    });
  };
  RowExchange exchange(matrix.halo->ranks(), columns);
  for (int row = columns.first(); row < columns.end(); ++row) {
    multiply(row);
    exchange.pack(columns.globalRow(row), whole);
  }
  exchange.communicate();
  whole = Accumulator(columns.end());

  Floats rowSums(slicesFor(rows)), inverseDiagonal(slicesFor(rows));
  const size_t groups = 1.5 * matrix.groups();
  SlicedMatrix product = SlicedMatrix::assemble(rows, columns.end(), groups, [&](int row, Accumulator& couplings) {
    multiply(row);
    exchange.unpack(row, whole);
    double sum = 0, magnitudes = 0, diagonal = 0;
    whole.drain([&](int column, double entry) {
      sum += entry;
      magnitudes += std::abs(entry);
      if (column == row) {
        diagonal = entry;
      } else {
        couplings.add(column, -entry);
      }
    });
    scalars(rowSums)[row] = sum;
    // The diagonal is raised where needed so that D⁻¹A has no eigenvalue above 2, as in an M-matrix (Gershgorin).
    scalars(inverseDiagonal)[row] = 1 / std::max(diagonal, magnitudes / 2);
  });
  Level level(std::move(product), columns.halo());
  level.rowSums = std::move(rowSums);
  level.inverseDiagonal = std::move(inverseDiagonal);
  return level;
}

}  // namespace

Coarsening coarsen(const Laplacian& matrix, int depth) {
  const Strength strength(matrix);
  Aggregates aggregates(strength, matrix.rows);
  Columns columns(matrix.halo->ranks(), aggregates.count);
  aggregates.extend(*matrix.halo, columns);
  const double damping = depth == 0 ? kFinestDamping : kCoarseDamping;
  SlicedMatrix prolongation = smoothedProlongation(matrix, strength, aggregates, damping, columns);
  SlicedMatrix restriction = prolongation.transposed(matrix.rows, columns.end());
  Level level = galerkinProduct(aggregates.count, restriction.view(), matrix, prolongation.view(), columns);
  prolongation.truncate(matrix.rows);
  return {aggregates.count, std::move(restriction), std::move(prolongation), std::move(level)};
}
