#include "multigrid.hpp"

#include "coarsening.hpp"

namespace {

constexpr int kCoarsestRows = 100;

// A level with fewer groups of entries is over sooner than its barriers.
constexpr size_t kSharedGroups = 4096;

// The least row sum, as a fraction of the diagonal, in the matrix that is coarsened. It bounds how much the cycle
// magnifies the round-off in a constant mode, and lies below the eigenvalue of any other mode that matters.
constexpr double kLeastRowSum = 1e-11;

// Two Jacobi steps with these weights make the Chebyshev polynomial that damps the eigenvalues of D⁻¹A from low to
// high. It magnifies none below low + high, and none is above 2.
struct Smoother {
  float first, second;

  constexpr Smoother(double low, double high)
      : first(2 / (high + low + (high - low) * M_SQRT1_2)), second(2 / (high + low - (high - low) * M_SQRT1_2)) {}
};

constexpr Smoother kFinestSmoother(0.45, 2), kCoarseSmoother(0.27, 1.82);

// The diagonal is raised where needed so that D⁻¹A has no eigenvalue above 2, as in an M-matrix (Gershgorin).
Level levelOf(const Sparse& matrix) {
  Level level(SlicedMatrix(matrix.rows(), [&](int row) { return int(matrix.innerVector(row).nonZeros()) - 1; }));
  for (int row = 0; row < matrix.rows(); ++row) {
    double sum = 0, magnitudes = 0, diagonal = 0;
    int k = 0;
    for (Sparse::InnerIterator entry(matrix, row); entry; ++entry) {
      sum += entry.value();
      magnitudes += std::abs(entry.value());
      if (entry.col() == row) {
        diagonal = entry.value();
      } else {
        level.couplings.set(row, k++, entry.col(), -entry.value());
      }
    }
    scalars(level.rowSums)[row] = sum;
    scalars(level.inverseDiagonal)[row] = 1 / std::max(diagonal, magnitudes / 2);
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
  return assemble(rows, rows, groups * kLanes + rows, [&](int row, RowWriter& writer) {
    const int slice = row / kLanes, lane = row % kLanes;
    double sum = 0;
    for (int group = pattern.sliceStart[slice]; group < pattern.sliceStart[slice + 1]; ++group) {
      const double coupling = source_[group][lane];
      if (coupling != 0) writer.add(pattern.column(group, lane), -coupling);
      sum += coupling;
    }
    writer.add(row, sum + std::max<double>(source_[groups + slice][lane], kLeastRowSum * sum));
  });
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
  } while (matrix.rows() > kCoarsestRows);
  // The factors read one triangle. The mean of both keeps the sum of all entries, which is all a constant mode has.
  coarsest_ = std::make_unique<Factors>(0.5 * (matrix + Sparse(matrix.transpose())));
}

void Multigrid::cycle(const Crew& crew, Level& level, size_t depth) {
  const Smoother smoother = depth == 0 ? kFinestSmoother : kCoarseSmoother;
  level.relaxFromZero(crew, smoother.first, level.scratch);
  level.relax(crew, smoother.second, level.scratch, level.solution);
  if (depth < stages_.size()) correct(crew, level, depth);
  level.relax(crew, smoother.first, level.solution, level.scratch);
  level.relax(crew, smoother.second, level.scratch, level.solution);
}

// Adds to the level's solution what the coarser levels make of its residual.
void Multigrid::correct(const Crew& crew, Level& level, size_t depth) {
  Stage& stage = stages_[depth];
  Level& coarse = stage.level;
  level.residual(crew, level.solution, level.scratch);
  stage.restriction.multiply(crew, level.scratch, coarse.rhs, [](Float4& to, Float4 product) { to = product; });
  if (coarsest_ && depth + 1 == stages_.size()) {
    crew.alone([&](const Crew&) { solveCoarsest(coarse); });
  } else if (coarse.couplings.values.size() < kSharedGroups) {
    crew.alone([&](const Crew& one) { cycle(one, coarse, depth + 1); });
  } else {
    cycle(crew, coarse, depth + 1);
  }
  stage.prolongation.multiply(crew, coarse.solution, level.solution, [](Float4& to, Float4 product) { to += product; });
}

void Multigrid::solveCoarsest(Level& level) const {
  using View = Eigen::Map<Eigen::VectorXf>;
  const int rows = coarsest_->rows();
  const Eigen::VectorXd solution = coarsest_->solve(View(scalars(level.rhs), rows).cast<double>().eval());
  View(scalars(level.solution), rows) = solution.cast<float>();
}
