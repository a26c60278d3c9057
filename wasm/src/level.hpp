// One level of the multigrid: its operator in single precision, and the steps of its smoother.
#pragma once

#include "halo.hpp"
#include "sliced.hpp"

// The operator is kept as couplings and row sums and applied to differences. With an assembled diagonal,
// single precision would lose the smooth modes, which are all that a multigrid is for.
struct Level {
  SlicedMatrix couplings;
  Halo halo;
  Floats rowSums, inverseDiagonal;
  Floats rhs, solution, scratch;  // with room for the halo

  explicit Level(SlicedMatrix&& matrix) : Level(std::move(matrix), Halo(matrix.slices() * kLanes)) {}

  Level(SlicedMatrix&& matrix, Halo&& copies)
      : couplings(std::move(matrix)),
        halo(std::move(copies)),
        rowSums(slices()),
        inverseDiagonal(slices()),
        rhs(slicesFor(halo.end())),
        solution(rhs.size()),
        scratch(rhs.size()) {}

  int slices() const { return couplings.slices(); }

  // out = weight D⁻¹ rhs, a Jacobi step from zero.
  void relaxFromZero(const ThreadTeam& team, float weight, Floats& out) const {
    team.forEachSlice(slices(), [weight, out = out.data(), inverse = inverseDiagonal.data(),
                                 b = rhs.data()](int slice) { out[slice] = weight * inverse[slice] * b[slice]; });
  }

  // out = x + weight D⁻¹ (rhs - A x).
  void relax(const ThreadTeam& team, float weight, Floats& x, Floats& out) const {
    forEachResidual(team, x,
                    [weight, out = out.data(), inverse = inverseDiagonal.data()](int slice, Float4 x, Float4 r) {
                      out[slice] = x + weight * inverse[slice] * r;
                    });
  }

  // out = rhs - A x.
  void residual(const ThreadTeam& team, Floats& x, Floats& out) const {
    forEachResidual(team, x, [out = out.data()](int slice, Float4, Float4 r) { out[slice] = r; });
  }

 private:
  template <class Use>
  void forEachResidual(const ThreadTeam& team, Floats& x, const Use& use) const {
    halo.update(team, scalars(x));
    team.forEachSlice(slices(), [use, a = couplings.view(), x = x.data(), sums = rowSums.data(),
                                 b = rhs.data()](int slice) {
      const Float4 own = x[slice];
      const Float4 coupled = a.sum(slice, x, [own](Float4 coupling, Float4 other) { return coupling * (own - other); });
      use(slice, own, b[slice] - sums[slice] * own - coupled);
    });
  }
};
