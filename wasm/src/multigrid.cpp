#include "multigrid.hpp"

#include "replica.hpp"

namespace {

constexpr int kCoarsestRows = 100;

// A level with no more rows than this, in all or on the average rank, is quicker to repeat on every rank than to share.
constexpr int kReplicaRows = 1000, kReplicaRowsPerRank = 8;

// So is one that has kept this share of the rows above it, as happens where the ranks cut all strong couplings.
constexpr double kStalled = 0.8;

// A level with fewer groups of entries takes less time than its barriers.
constexpr size_t kSharedGroups = 4096;

// The least row sum, as a fraction of the diagonal, in the matrix that is coarsened. It bounds how much the cycle
// magnifies the round-off in a constant mode, and lies below the eigenvalue of any other mode that matters.
constexpr float kMinRowSum = 1e-11;

// Two Jacobi steps with these weights make the Chebyshev polynomial that damps the eigenvalues of D⁻¹A from low to
// high. It magnifies none below low + high, and none is above 2.
struct Smoother {
  float first, second;

  constexpr Smoother(double low, double high)
      : first(2 / (high + low + (high - low) * M_SQRT1_2)), second(2 / (high + low - (high - low) * M_SQRT1_2)) {}
};

constexpr Smoother kFinestSmoother(0.45, 2), kCoarseSmoother(0.27, 1.82);

// The factors read one triangle. The mean of both keeps the sum of all entries, which is all a constant mode has.
Eigen::SparseMatrix<double> symmetrised(const Laplacian& matrix) {
  Eigen::MatrixXd whole = Eigen::MatrixXd::Zero(matrix.rows, matrix.rows);
  for (int row = 0; row < matrix.rows; ++row) {
    matrix.forEachEntry(row, [&](int column, double entry) { whole(row, column) = entry; });
  }
  return (0.5 * (whole + whole.transpose())).sparseView();
}

}  // namespace

Multigrid::Multigrid(Level& finest, int depth)
    : finest_(finest), depth_(depth), snapshot_(finest.couplings.values.size() + finest.slices()) {}

Multigrid::~Multigrid() = default;

void Multigrid::takeSnapshot() {
  const Floats& couplings = finest_.couplings.values;
  const auto rowSums = std::copy(couplings.begin(), couplings.end(), snapshot_.begin());
  for (int slice = 0; slice < finest_.slices(); ++slice) {
    rowSums[slice] = larger(finest_.rowSums[slice], kMinRowSum * reciprocalOrZero(finest_.inverseDiagonal[slice]));
  }
}

Laplacian Multigrid::snapshotMatrix() const {
  SlicedMatrix::View couplings = finest_.couplings.view();
  couplings.values = snapshot_.data();
  return {finest_.slices() * kLanes, couplings, scalars(snapshot_.data() + finest_.couplings.values.size()),
          &finest_.halo};
}

void Multigrid::build() {
  coarsenings_.clear();
  coarsest_.reset();
  replica_.reset();
  const Ranks& ranks = finest_.halo.ranks();
  const int fewest = ranks.isSerial() ? kCoarsestRows : std::max(kReplicaRows, kReplicaRowsPerRank * ranks.size);
  Laplacian matrix = snapshotMatrix();
  int rows = ranks.sum(matrix.rows), finer;
  do {
    Coarsening coarsening = coarsen(matrix, depth_ + coarsenings_.size());
    finer = std::exchange(rows, ranks.sum(coarsening.rows));
    if (rows == 0) return;
    matrix = coarsenings_.emplace_back(std::move(coarsening)).matrix();
  } while (rows > fewest && rows < kStalled * finer);
  if (ranks.isSerial()) {
    coarsest_ = std::make_unique<Factors>(symmetrised(matrix));
  } else {
    replica_ = std::make_unique<Replica>(coarsenings_.back(), coarsenings_.size());
  }
}

void Multigrid::cycle(const ThreadTeam& team, Level& level, size_t depth) {
  const Smoother smoother = depth_ + depth == 0 ? kFinestSmoother : kCoarseSmoother;
  level.relaxFromZero(team, smoother.first, level.scratch);
  level.relax(team, smoother.second, level.scratch, level.solution);
  if (depth < coarsenings_.size()) correct(team, level, depth);
  level.relax(team, smoother.first, level.solution, level.scratch);
  level.relax(team, smoother.second, level.scratch, level.solution);
}

// Adds to the level's solution the coarse-grid correction.
void Multigrid::correct(const ThreadTeam& team, Level& level, size_t depth) {
  Coarsening& coarsening = coarsenings_[depth];
  Level& coarse = coarsening.level;
  level.residual(team, level.solution, level.scratch);
  coarsening.restriction.multiply(team, level.scratch, coarse.rhs, [](Float4& to, Float4 product) { to = product; });
  coarse.halo.accumulate(team, scalars(coarse.rhs));
  const bool isLast = depth + 1 == coarsenings_.size();
  if (isLast && coarsest_) {
    team.serial([&](const ThreadTeam&) { solveCoarsest(coarse); });
  } else if (isLast && replica_) {
    team.serial([&](const ThreadTeam& one) { replica_->solve(one, coarse); });
  } else if (coarse.couplings.values.size() < kSharedGroups) {
    team.serial([&](const ThreadTeam& one) { cycle(one, coarse, depth + 1); });
  } else {
    cycle(team, coarse, depth + 1);
  }
  coarse.halo.update(team, scalars(coarse.solution));
  coarsening.prolongation.multiply(team, coarse.solution, level.solution,
                                   [](Float4& to, Float4 product) { to += product; });
}

void Multigrid::solveCoarsest(Level& level) const {
  using View = Eigen::Map<Eigen::VectorXf>;
  const int rows = coarsest_->rows();
  const Eigen::VectorXd solution = coarsest_->solve(View(scalars(level.rhs), rows).cast<double>().eval());
  View(scalars(level.solution), rows) = solution.cast<float>();
}
