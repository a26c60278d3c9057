#include "coarsening.hpp"

namespace {

// A coupling is strong if it exceeds this fraction of its row's strongest.
constexpr double kStrongFraction = 0.2;

// The damping of the Jacobi step that smooths the prolongation, about 4/3 over the largest eigenvalue of D⁻¹A.
// That is near 2 on a mesh's faces, and near 1.5 in the wider stencils of coarse levels.
constexpr double kFinestDamping = 0.7, kCoarseDamping = 0.9;

// Which couplings matter. A coupling is minus an entry off the diagonal.
class Strength {
 public:
  explicit Strength(const Sparse& matrix) : matrix_(matrix), threshold_(matrix.rows()), dominant_(matrix.rows()) {
    for (int row = 0; row < matrix.rows(); ++row) {
      double diagonal = 0, sum = 0, strongest = 0;
      for (Sparse::InnerIterator entry(matrix, row); entry; ++entry) {
        if (entry.col() == row) {
          diagonal = entry.value();
        } else {
          sum += std::abs(entry.value());
          strongest = std::max(strongest, -entry.value());
        }
      }
      threshold_[row] = kStrongFraction * strongest;
      dominant_[row] = strongest == 0 || diagonal >= 2 * sum;
    }
  }

  // Smoothing alone deals with a dominant row, so it joins no aggregate.
  bool dominant(int row) const { return dominant_[row]; }

  // Calls visit(column, coupling) for the couplings that are strong among those of this row.
  template <class Visit>
  void forEachStrong(int row, const Visit& visit) const {
    for (Sparse::InnerIterator entry(matrix_, row); entry; ++entry) {
      if (-entry.value() > threshold_[row]) visit(int(entry.col()), -entry.value());
    }
  }

  // Calls visit(column) for the couplings that are strong at both ends.
  template <class Visit>
  void forEachPartner(int row, const Visit& visit) const {
    forEachStrong(row, [&](int column, double coupling) {
      if (coupling > threshold_[column] && !dominant(column)) visit(column);
    });
  }

 private:
  const Sparse& matrix_;
  std::vector<float> threshold_;
  std::vector<char> dominant_;
};

constexpr int kNone = -1;

// Every aggregate has two rows or more.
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
      const int host = strongest(strength, row, [&](int column) { return seeded[column] != kNone; });
      if (host != kNone) of[row] = of[host];
    });
    // What is left goes with its strongest neighbour. With only dominant ones, it needs no aggregate either.
    forEachFreeRow([&](int row) {
      const int host = strongest(strength, row, [&](int column) { return !strength.dominant(column); });
      if (host == kNone) return;
      if (of[host] == kNone) of[host] = count++;
      of[row] = of[host];
    });
  }

 private:
  // A row whose partners are all free founds an aggregate with them.
  [[gnu::noinline]] void seed(const Strength& strength, int row) {
    int partners = 0, taken = 0;
    strength.forEachPartner(row, [&](int column) {
      ++partners;
      taken += of[column] != kNone;
    });
    if (partners == 0 || taken > 0) return;
    strength.forEachPartner(row, [&](int column) { of[column] = count; });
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

}  // namespace

// One damped Jacobi step on the indicators of the aggregates. Weak couplings are left out of it, row sums are not.
Sparse smoothedProlongation(const Sparse& matrix, int depth) {
  const int rows = matrix.rows();
  const Strength strength(matrix);
  const Aggregates aggregates(strength, rows);
  const double damping = depth == 0 ? kFinestDamping : kCoarseDamping;
  return assemble(rows, aggregates.count, 3 * rows, [&](int row, RowWriter& writer) {
    if (aggregates.of[row] == kNone) return;
    double diagonal = std::max(0.0, matrix.row(row).sum());
    strength.forEachStrong(row, [&](int, double coupling) { diagonal += coupling; });
    writer.add(aggregates.of[row], 1 - damping);
    strength.forEachStrong(row, [&](int column, double coupling) {
      if (aggregates.of[column] != kNone) writer.add(aggregates.of[column], damping * coupling / diagonal);
    });
  });
}

// In bands of rows, because the whole of restriction * matrix would be the largest thing in memory.
Sparse galerkinProduct(const Sparse& restriction, const Sparse& matrix, const Sparse& prolongation) {
  const int rows = restriction.rows(), bandRows = std::max(512, rows / 16);
  Sparse product(rows, rows);
  for (int first = 0; first < rows; first += bandRows) {
    const int count = std::min(bandRows, rows - first);
    const Sparse half = restriction.middleRows(first, count) * matrix;
    const Sparse band = half * prolongation;
    if (first == 0) product.reserve(1.2 * band.nonZeros() * rows / count);
    for (int row = 0; row < count; ++row) {
      product.startVec(first + row);
      for (Sparse::InnerIterator entry(band, row); entry; ++entry)
        product.insertBack(first + row, entry.col()) = entry.value();
    }
  }
  product.finalize();
  return product;
}
