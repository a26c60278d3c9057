// The preconditioner: a V-cycle of smoothed-aggregation multigrid, in single precision.
#pragma once

#include <Eigen/SparseCholesky>
#include <memory>

#include "coarsening.hpp"

class Replica;

// The finest level belongs to the caller and follows the matrix from solve to solve; the coarser ones stay as they
// were built. The cycle is symmetric and positive definite however far the two have drifted apart.
class Multigrid {
 public:
  // `depth` is that of the finest level, if it is itself a coarse level of another multigrid.
  explicit Multigrid(Level& finest, int depth = 0);
  ~Multigrid();

  // The couplings, then the row sums, that the coarse levels are built from. They determine every bit of them.
  Floats& snapshot() { return snapshot_; }

  // Copies the present finest level into the snapshot.
  void takeSnapshot();

  void build();

  // From the finest level's right-hand side to its solution.
  void apply(const ThreadTeam& team) { cycle(team, finest_, 0); }

 private:
  using Factors = Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>;

  Laplacian snapshotMatrix() const;
  void cycle(const ThreadTeam& team, Level& level, size_t depth);
  void correct(const ThreadTeam& team, Level& level, size_t depth);
  void solveCoarsest(Level& level) const;

  Level& finest_;
  const int depth_;
  Floats snapshot_;
  std::vector<Coarsening> coarsenings_;
  // The coarsest solver, on one process and on several. Neither is set if smoothing alone solves the last level.
  std::unique_ptr<Factors> coarsest_;
  std::unique_ptr<Replica> replica_;
};
