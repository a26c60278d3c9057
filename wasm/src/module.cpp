// The exports for patterns and for conjugate gradients; src/linear/module.ts is their other side.
#include "cg.hpp"
#include "exports.hpp"
#include "multigrid.hpp"

namespace {

struct System {
  Problem problem;
  Controls& controls;
  Layout layout;
  Operator matrix;
  Multigrid multigrid{matrix.rounded()};
  ConjugateGradients cg{layout, matrix};
  Barrier barrier;

  System(const Pattern& pattern, const Problem& problem, Controls& controls)
      : problem(problem), controls(controls), layout(pattern), matrix(pattern, layout) {}
};

}  // namespace

// The caller fills a new pattern in, and hands it to a system, which empties it.
EXPORT(createPattern) Pattern* createPattern(int rows, int entries, int copies, int rank, int ranks) {
  return new Pattern{std::vector<int>(rows + 1), std::vector<int>(entries), std::vector<GlobalRow>(copies),
                     {rank, ranks}};
}
EXPORT(rowStart) int* rowStart(Pattern& pattern) { return pattern.rowStart.data(); }
EXPORT(columns) int* columns(Pattern& pattern) { return pattern.columns.data(); }
EXPORT(halo) GlobalRow* halo(Pattern& pattern) { return pattern.copies.data(); }

EXPORT(create)
System* create(Pattern& pattern, double* couplings, double* rowSums, double* rhs, double* weights, double* solution,
               Controls* controls) {
  return new System(std::exchange(pattern, {}), {couplings, rowSums, rhs, weights, solution}, *controls);
}

EXPORT(snapshot) Float4* snapshot(System& system) { return system.multigrid.snapshot().data(); }
EXPORT(snapshotBytes) size_t snapshotBytes(System& system) {
  return system.multigrid.snapshot().size() * sizeof(Float4);
}
EXPORT(takeSnapshot) void takeSnapshot(System& system) { system.multigrid.takeSnapshot(); }
EXPORT(buildHierarchy) void buildHierarchy(System& system) { system.multigrid.build(); }

// The tasks, which all threads call at once.

// The diagonal ratio comes back as NaN if the matrix is not finite.
EXPORT(loadMatrix) void loadMatrix(int thread, int threads, System& system) {
  const auto task = [](const ThreadTeam& team, System& system) {
    Operator& matrix = system.matrix;
    const bool finite = matrix.load(team, system.problem);
    if (team.isMain()) system.controls.diagonalRatio = finite ? matrix.diagonalRatio() : NAN;
  };
  runTask(task, thread, threads, system);
}

EXPORT(solveWithDiagonal) void solveWithDiagonal(int thread, int threads, System& system) {
  const auto task = [](const ThreadTeam& team, System& system) {
    Level& level = system.matrix.rounded();
    const auto precondition = [&](const ThreadTeam& team) { level.relaxFromZero(team, 1, level.solution); };
    system.cg.solve(team, system.problem, precondition, system.controls);
  };
  runTask(task, thread, threads, system);
}

EXPORT(solveWithMultigrid) void solveWithMultigrid(int thread, int threads, System& system) {
  const auto task = [](const ThreadTeam& team, System& system) {
    const auto precondition = [&](const ThreadTeam& team) { system.multigrid.apply(team); };
    system.cg.solve(team, system.problem, precondition, system.controls);
  };
  runTask(task, thread, threads, system);
}
