#include "multigrid.hpp"

#include "coarsening.hpp"

namespace {

constexpr int kCoarsestRows = 100;

// A level with fewer groups of entries is over sooner than its barriers.
constexpr size_t kSharedGroups = 4096;

// The least row sum, as a fraction of the diagonal, in the matrix that is coarsened. It bounds how much the cycle
// magnifies the round-off in a constant mode, and lies below the eigenvalue of any other mode that matters.
constexpr double kLeastRowSum = 1e-11;

// The diagonal is raised where needed so that D⁻¹A has no eigenvalue above 2, as in an M-matrix (Gershgorin).
Level levelOf(const Sparse& matrix) {
  Level level(SlicedMatrix(matrix.rows(), [&](int row) { return int(matrix.innerVector(row).nonZeros()) - 1; }));
  for (int row = 0; row < matrix.rows(); ++row) {
    double sum = 0, magnitudes = 0, diagonal = 0;
    int k = 0;
    for (Sparse::InnerIterator entry(matrix, row); entry; ++entry) {
      sum += entry.value();
      magnitudes += std::abs(entry.value());
      if (entry.col() == row) diagonal = entry.value();
      else level.couplings.set(row, k++, entry.col(), -entry.value());
    }
    scalars(level.rowSums)[row] = sum;
    scalars(level.inverseDiagonal)[row] = K[9] / std::max(diagonal, magnitudes / 2);
  }
  return level;
}

}  // namespace

void Multigrid::takeSource() {
  const Floats& couplings = finest_.couplings.values;
  const auto rest = std::copy(couplings.begin(), couplings.end(), source_.begin());
  std::copy(finest_.rowSums.begin(), finest_.rowSums.end(), rest);
}

Sparse Multigrid::assembleSource() const {
  const SlicedMatrix& pattern = finest_.couplings;
  const int rows = pattern.slices() * kLanes, groups = pattern.columns.size();
  Sparse matrix;
  {
  RowWriter writer(matrix, rows, rows, groups * kLanes + rows);
  for (int row = 0; row < rows; ++row, writer.endRow()) {
    const int slice = row / kLanes, lane = row % kLanes;
    double sum = 0;
    for (int group = pattern.sliceStart[slice]; group < pattern.sliceStart[slice + 1]; ++group) {
      const double coupling = source_[group][lane];
      if (coupling != 0) writer.add(pattern.column(group, lane), -coupling);
      sum += coupling;
    }
    writer.add(row, sum + std::max<double>(source_[groups + slice][lane], kLeastRowSum * sum));
  }
  }
  return matrix;
}

void Multigrid::build() {
  stages_.clear();
  coarsest_.reset();
  Sparse matrix = assembleSource();
  do {
    const Sparse prolongation = smoothedProlongation(matrix, stages_.size());
    if (prolongation.cols() == 0) return;
    const Sparse restriction = prolongation.transpose();
    galerkinProduct(restriction, matrix, prolongation).swap(matrix);
    stages_.push_back({SlicedMatrix(restriction), SlicedMatrix(prolongation), levelOf(matrix)});
    extern double L[64]; double* l = L + 5 * (stages_.size() - 1);
    l[0] = matrix.rows(); l[1] = matrix.nonZeros(); l[2] = stages_.back().level.couplings.values.size() * 4; l[3] = prolongation.nonZeros(); l[4] = stages_.back().prolongation.values.size() * 4; l[5] = 0;
  } while (matrix.rows() > kCoarsestRows);
  // The factors read one triangle. The mean of both keeps the sum of all entries, which is all a constant mode has.
  coarsest_ = std::make_unique<Factors>(0.5 * (matrix + Sparse(matrix.transpose())));
}
double L[64];
extern "C" __attribute__((used, export_name("levels"))) double* levels() { return L; }

void Multigrid::cycle(const Crew& crew, Level& level, size_t depth) {
  const int degree = K[depth ? 6 : 5];
  const double low = 2 * K[depth ? 8 : 7];
  static const double roots[4][4] = {{0}, {.70710678, -.70710678}, {.8660254, 0, -.8660254}, {.92388, .38268, -.38268, -.92388}};
  const auto weight = [&](int k) { return 1 / ((2 + low) / 2 + (2 - low) / 2 * roots[degree - 1][k]); };
  Floats *x = &level.scratch, *y = &level.solution;
  level.relaxFromZero(crew, weight(0), *x);
  for (int k = 1; k < degree; ++k) { level.relax(crew, weight(k), *x, *y); std::swap(x, y); }
  if (depth < stages_.size()) {
    level.residual(crew, *x, *y);
    correct(crew, level, *y, *x, depth);
  }
  for (int k = 0; k < degree; ++k) { level.relax(crew, weight(k), *x, *y); std::swap(x, y); }
}

void Multigrid::correct(const Crew& crew, Level& level, const Floats& residual, Floats& x, size_t depth) {
  Stage& stage = stages_[depth];
  Level& coarse = stage.level;
  crew.forEachSlice(coarse.slices(), [r = stage.restriction.view(), from = residual.data(), to = coarse.rhs.data()](int slice) {
    to[slice] = r.times(slice, from);
  });
  if (coarsest_ && depth + 1 == stages_.size()) {
    crew.alone([&](const Crew&) { solveCoarsest(coarse); });
  } else if (coarse.couplings.values.size() < kSharedGroups) {
    crew.alone([&](const Crew& one) { cycle(one, coarse, depth + 1); });
  } else {
    cycle(crew, coarse, depth + 1);
  }
  crew.forEachSlice(level.slices(), [p = stage.prolongation.view(), from = coarse.solution.data(), to = x.data(), over = float(1 + K[10])](int slice) {
    to[slice] += over * p.times(slice, from);
  });
}

void Multigrid::solveCoarsest(Level& level) const {
  using View = Eigen::Map<Eigen::VectorXf>;
  const int rows = coarsest_->rows();
  const Eigen::VectorXd solution = coarsest_->solve(View(scalars(level.rhs), rows).cast<double>().eval());
  View(scalars(level.solution), rows) = solution.cast<float>();
}
