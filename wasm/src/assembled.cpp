#include "assembled.hpp"

#include <Eigen/IterativeLinearSolvers>

// SparseLU words one error with a string stream, and Emscripten's streams cannot be linked into a shared memory.
struct SilentStream {
  void operator<<(Eigen::Index) {}
  const char* str() const { return ""; }
};
#define ostringstream common_type_t<SilentStream>
#include <Eigen/SparseLU>
#undef ostringstream

#include "regions.hpp"
#include "sparse.hpp"

namespace {

using Vector = Eigen::VectorXd;

// Small row sums vanish in an assembled diagonal, and with them all that fixes a region's constant. So the unknowns
// change: one row of each region, its anchor, stands for the constant, and the others for their difference from it.
// The anchor's column is then the row sums themselves. Rows are scaled to unit size.
class AnchoredSystem {
 public:
  Sparse matrix;
  Vector rowScale;

  AnchoredSystem(const Pattern& pattern, const Problem& problem)
      : rowScale(pattern.rows()), anchorOf_(findRegions(pattern)), dominance_(pattern.rows()) {
    measureRows(pattern, problem);
    chooseAnchors();
    const int rows = pattern.rows();
    matrix = assemble(rows, rows, pattern.columns.size() + 2 * rows, [&](int row, RowWriter& writer) {
      const int anchor = anchorOf_[row];
      const auto add = [&](int column, double value) {
        if (column != anchor) writer.add(column, value * rowScale[row]);
      };
      writer.add(anchor, dominance_[row] / dominance_[anchor]);
      add(row, problem.rowSums[row]);
      forEachCoupling(pattern, problem, row, [&](int column, double coupling) {
        add(row, coupling);
        add(column, -coupling);
      });
    });
  }

  // A row of the original solution.
  double recover(const Vector& unknowns, int row) const {
    const int anchor = anchorOf_[row];
    return unknowns[anchor] / dominance_[anchor] + (row == anchor ? 0 : unknowns[row]);
  }

 private:
  template <class Visit>
  static void forEachCoupling(const Pattern& pattern, const Problem& problem, int row, const Visit& visit) {
    for (int entry = pattern.rowStart[row]; entry < pattern.rowStart[row + 1]; ++entry) {
      if (pattern.columns[entry] != row) visit(pattern.columns[entry], problem.couplings[entry]);
    }
  }

  void measureRows(const Pattern& pattern, const Problem& problem) {
    for (int row = 0; row < pattern.rows(); ++row) {
      double size = std::abs(problem.rowSums[row]);
      forEachCoupling(pattern, problem, row, [&](int, double coupling) { size += std::abs(coupling); });
      rowScale[row] = 1 / size;
      dominance_[row] = problem.rowSums[row] / size;
    }
  }

  // The most dominant row of each region.
  void chooseAnchors() {
    std::vector<int> best = anchorOf_;
    for (int row = 0; row < dominance_.size(); ++row) {
      int& anchor = best[anchorOf_[row]];
      if (std::abs(dominance_[row]) > std::abs(dominance_[anchor])) anchor = row;
    }
    for (int& anchor : anchorOf_) anchor = best[anchor];
  }

  std::vector<int> anchorOf_;
  Vector dominance_;  // the scaled row sums
};

// Adds corrections until the caller's weighted residual is small enough or stops falling.
// improve(r, reduction, most iterations, correction) returns the iterations it took.
template <class Improve>
void refine(const AnchoredSystem& system, const Problem& problem, Dials& dials, const Improve& improve) {
  const int rows = system.matrix.rows();
  const Eigen::Map<const Vector> rhs(problem.rhs, rows), weights(problem.weights, rows);
  const auto measure = [&](const Vector& r) {
    const Vector weighted = r.cwiseQuotient(system.rowScale).cwiseProduct(weights);
    return weighted.allFinite() ? weighted.stableNorm() / std::sqrt(rows) : NAN;
  };
  Vector r = rhs.cwiseProduct(system.rowScale), unknowns = Vector::Zero(rows), correction;
  dials.residual = dials.initialResidual = measure(r);
  dials.target = std::max(dials.relative * dials.residual, dials.absolute);
  dials.iterations = 0;
  double before = INFINITY;
  while (dials.residual > dials.target && dials.residual < before && dials.iterations < dials.maxIterations) {
    before = dials.residual;
    const double unit = r.lpNorm<Eigen::Infinity>();
    dials.iterations +=
        improve(Vector(r / unit), dials.target / before, dials.maxIterations - dials.iterations, correction);
    correction *= unit;
    unknowns += correction;
    r -= system.matrix * correction;
    dials.residual = measure(r);
  }
  for (int row = 0; row < rows; ++row) {
    if (!std::isfinite(problem.solution[row] = system.recover(unknowns, row))) dials.residual = NAN;
  }
}

template <class Solver, class Improve>
void solveWith(Solver& solver, const Pattern& pattern, const Problem& problem, Dials& dials, const Improve& improve) {
  const AnchoredSystem system(pattern, problem);
  dials.iterations = 0;
  dials.residual = NAN;
  if (!system.matrix.coeffs().allFinite()) return;
  solver.compute(system.matrix);
  if (solver.info() == Eigen::Success) refine(system, problem, dials, improve);
}

}  // namespace

void solveByLu(const Pattern& pattern, const Problem& problem, Dials& dials) {
  Eigen::SparseLU<Eigen::SparseMatrix<double>> lu;
  solveWith(lu, pattern, problem, dials, [&](const Vector& r, double, int, Vector& correction) {
    correction = lu.solve(r);
    return 1;
  });
}

void solveByBicgstab(const Pattern& pattern, const Problem& problem, Dials& dials) {
  Eigen::BiCGSTAB<Sparse, Eigen::IncompleteLUT<double>> bicgstab;
  bicgstab.preconditioner().setDroptol(1e-4);
  solveWith(bicgstab, pattern, problem, dials, [&](const Vector& r, double reduction, int most, Vector& correction) {
    // Eigen stops on its own norm of the residual, so ask for a margin.
    bicgstab.setTolerance(std::max(reduction / 10, 1e-14)).setMaxIterations(most);
    correction = bicgstab.solve(r);
    return std::max<int>(1, bicgstab.iterations());
  });
}
