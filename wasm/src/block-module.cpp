// The exports of the block solver; src/linear/block-system.ts is their other side.
#include "bicgstab.hpp"
#include "block-ilu.hpp"
#include "exports.hpp"

namespace {

// Hides the size of the blocks.
struct BlockSystem {
  virtual void solve(const ThreadTeam& team) = 0;

  Barrier barrier;
};

template <int B>
class SizedSystem final : public BlockSystem {
 public:
  SizedSystem(Pattern pattern, const BlockProblem& problem, Controls& controls)
      : problem_(problem),
        controls_(controls),
        matrix_(std::move(pattern), problem),
        ilu_(matrix_),
        bicgstab_(matrix_.halo.ranks(), B * matrix_.pattern.rows(), B * matrix_.halo.end()) {}

  void solve(const ThreadTeam& team) override {
    ilu_.factorize(team);
    bicgstab_.solve(team, matrix_, ilu_, problem_.rhs, problem_.weights, problem_.solution, controls_);
  }

 private:
  const BlockProblem problem_;
  Controls& controls_;
  const BlockMatrix<B> matrix_;
  BlockIlu<B> ilu_;
  Bicgstab bicgstab_;
};

constexpr int kLargestBlock = 5;

template <int B = 1>
BlockSystem* createSized(int size, Pattern pattern, const BlockProblem& problem, Controls& controls) {
  if constexpr (B < kLargestBlock) {
    if (size > B) return createSized<B + 1>(size, std::move(pattern), problem, controls);
  }
  return new SizedSystem<B>(std::move(pattern), problem, controls);
}

}  // namespace

EXPORT(createBlocks)
BlockSystem* createBlocks(Pattern& pattern, double* diagonal, double* blocks, double* rhs, double* weights,
                          double* solution, Controls* controls, int size) {
  return createSized(size, std::move(pattern), {diagonal, blocks, rhs, weights, solution}, *controls);
}

// All threads call this at once.
EXPORT(solveBlocks) void solveBlocks(int thread, int threads, BlockSystem& system) {
  runTask([](const ThreadTeam& team, BlockSystem& system) { system.solve(team); }, thread, threads, system);
}
