// BiCGStab (van der Vorst 1992), preconditioned on the right.
#pragma once

#include <cmath>
#include <limits>

#include "problem.hpp"
#include "simd.hpp"
#include "thread-team.hpp"

// Solves (W A) x = W rhs. It restarts from the true residual when the recurrence breaks down or reports
// convergence, so the residual that it reports is that of the solution.
class Bicgstab {
 public:
  // `columns` counts the halo's unknowns too.
  Bicgstab(Ranks ranks, int unknowns, int columns)
      : ranks_(ranks),
        unknowns_(unknowns),
        allUnknowns_(ranks.sum(unknowns)),
        slices_(slicesFor(unknowns)),
        partials_(chunksFor(slices_)) {
    for (Doubles* vector : {&b_, &r_, &shadow_, &p_, &v_, &t_}) vector->resize(slices_);
    for (Doubles* vector : {&x_, &z_}) vector->resize(slicesFor(columns));
  }

  template <class Matrix, class Preconditioner>
  void solve(const ThreadTeam& team, const Matrix& matrix, const Preconditioner& preconditioner, const double* rhs,
             const double* weights, double* solution, Controls& controls) {
    const auto applyOperator = [&](Doubles& from, Doubles& to) {
      preconditioner.apply(team, scalars(from), scalars(z_));
      matrix.multiply(team, scalars(z_), scalars(to));
    };
    const double unit = load(team, rhs, weights);
    double residual = norm(team, r_);
    const double initial = residual, target = std::max(controls.relative * initial, controls.absolute / unit);
    int iterations = 0;
    while (residual > target && iterations < controls.maxIterations) {
      iterations += iterate(team, applyOperator, target, controls.maxIterations - iterations);
      matrix.multiply(team, scalars(x_), scalars(t_));
      team.forEachSlice(slices_, [r = r_.data(), b = b_.data(), t = t_.data()](int i) { r[i] = b[i] - t[i]; });
      residual = norm(team, r_);
    }
    team.forEachSlice(unknowns_, [=, x = scalars(x_)](int i) { solution[i] = unit * x[i]; });
    if (!team.isMain()) return;
    controls.target = target * unit;
    controls.initialResidual = initial * unit;
    controls.residual = residual * unit;
    controls.iterations = iterations;
  }

 private:
  // Two vectors count as perpendicular when the cosine between them is less.
  static constexpr double kPerpendicular = 1e-13;
  // Holding the cosine in ω to this avoids stagnation on wave equations (Sleijpen and van der Vorst 1995).
  static constexpr double kMinCosine = 0.7;

  static int chunksFor(int slices) { return (slices + kChunkSlices - 1) / kChunkSlices; }

  struct Products {
    double aa, ab, bb;

    double cosine() const { return std::abs(ab) / (std::sqrt(aa) * std::sqrt(bb)); }
  };

  static Products addUp(const std::vector<Products>& parts) {
    Products sum{};
    for (const Products& part : parts) sum = {sum.aa + part.aa, sum.ab + part.ab, sum.bb + part.bb};
    return sum;
  }

  // The means of a², a b and b². Every sum of the method is taken here, over fixed chunks.
  Products products(const ThreadTeam& team, const Doubles& first, const Doubles& second) {
    const Double4 *const a = first.data(), *const b = second.data();
    team.forEach(partials_.size(), [a, b, slices = slices_, to = partials_.data()](int chunk) {
      Double4 aa, ab, bb;
      for (int i = chunk * kChunkSlices, end = std::min(slices, i + kChunkSlices); i < end; ++i) {
        aa += a[i] * a[i];
        ab += a[i] * b[i];
        bb += b[i] * b[i];
      }
      to[chunk] = {aa.sum(), ab.sum(), bb.sum()};
    });
    team.serial([this](const ThreadTeam&) {
      const Products sum = addUp(ranks_.allGather(std::vector{addUp(partials_)}));
      means_ = {sum.aa / allUnknowns_, sum.ab / allUnknowns_, sum.bb / allUnknowns_};
    });
    return means_;
  }

  double norm(const ThreadTeam& team, const Doubles& a) { return std::sqrt(products(team, a, a).aa); }

  // r = b = W rhs and x = 0, in a unit that keeps squares in range. Returns the unit.
  double load(const ThreadTeam& team, const double* rhs, const double* weights) {
    team.serial([&](const ThreadTeam& team) {
      unit_ = std::numeric_limits<double>::min();
      team.forEachSlice(unknowns_, [=, &unit = unit_](int i) { unit = std::max(unit, std::abs(weights[i] * rhs[i])); });
      for (double unit : ranks_.allGather(std::vector{unit_})) unit_ = std::max(unit_, unit);
    });
    // A failed solve may have left anything in the padding.
    team.forEachSlice(slices_, [x = x_.data(), r = r_.data()](int i) { x[i] = r[i] = 0; });
    team.forEachSlice(unknowns_, [=, b = scalars(b_), r = scalars(r_), scale = 1 / unit_](int i) {
      r[i] = b[i] = weights[i] * rhs[i] * scale;
    });
    return unit_;
  }

  // One run of the recurrence; returns the iterations made. applyOperator(a, b) sets z = M⁻¹ a and b = W A z.
  template <class Advance>
  int iterate(const ThreadTeam& team, const Advance& applyOperator, double target, int most) {
    team.forEachSlice(slices_, [r = r_.data(), p = p_.data(), s = shadow_.data()](int i) { p[i] = s[i] = r[i]; });
    double rho = products(team, r_, shadow_).ab;
    for (int iterations = 1;; ++iterations) {
      applyOperator(p_, v_);
      const Products sv = products(team, shadow_, v_);
      if (sv.cosine() < kPerpendicular) return iterations;
      const double alpha = rho / sv.ab;
      step(team, alpha, v_);
      if (!(norm(team, r_) > target)) return iterations;

      applyOperator(r_, t_);
      const Products rt = products(team, r_, t_);
      const double omega = std::copysign(std::max(rt.cosine(), kMinCosine) * std::sqrt(rt.aa / rt.bb), rt.ab);
      step(team, omega, t_);
      const Products rs = products(team, r_, shadow_);
      if (!(std::sqrt(rs.aa) > target) || rs.cosine() < kPerpendicular || iterations >= most) return iterations;

      const double beta = rs.ab / rho * alpha / omega;
      rho = rs.ab;
      team.forEachSlice(slices_, [=, r = r_.data(), p = p_.data(), v = v_.data()](int i) {
        p[i] = r[i] + beta * (p[i] - omega * v[i]);
      });
    }
  }

  // x += length z and r -= length image, where image = W A z.
  void step(const ThreadTeam& team, double length, const Doubles& image) {
    team.forEachSlice(slices_, [=, x = x_.data(), r = r_.data(), z = z_.data(), image = image.data()](int i) {
      x[i] += length * z[i];
      r[i] = r[i] - length * image[i];
    });
  }

  const Ranks ranks_;
  const int unknowns_, allUnknowns_, slices_;
  Doubles b_, x_, r_, shadow_, p_, v_, z_, t_;  // padded to whole slices, with zeros where they are summed
  std::vector<Products> partials_;
  Products means_;
  double unit_;
};
