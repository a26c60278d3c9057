// Preconditioned conjugate gradients, with the constant of each region deflated.
#pragma once

#include "operator.hpp"

// A maps the constant 1 of a region to its row sums s, however small they are. So the constant that makes the
// residual sum to zero is found at the start, and every search direction p is shifted so that s·p = 0, which keeps
// it so. Each direction is made conjugate to the last explicitly
// ("flexible" CG), so neither the round-off nor the scale of the preconditioner matters.
//
// The preconditioner takes the right-hand side of the operator's rounded level to that level's solution, z.
class ConjugateGradients {
 public:
  ConjugateGradients(const Layout& layout, Operator& matrix) : layout_(layout), matrix_(matrix) {
    for (Doubles* vector : {&x_, &r_, &p_, &q_, &weights_}) vector->resize(layout.slices());
    for (ChunkValues* values :
         {&largestRhs_, &rhsSquares_, &squares_, &rSum_, &rz_, &qz_, &sz_, &pq_, &overflows_, &constant_, &shift_}) {
      values->resize(layout.chunks());
    }
  }

  template <class Preconditioner>
  void solve(const ThreadTeam& team, const Problem& problem, const Preconditioner& precondition, Controls& controls) {
    // The unit of r and x, in which squares and floats stay in range.
    const double unit = load(team, problem);
    layout_.divideByRegion(team, rSum_, matrix_.chunkRowSums(), constant_);
    start(team, 1 / unit);
    const double target = std::max(controls.relative * rootMeanSquare(rhsSquares_), controls.absolute / unit);
    const double initial = rootMeanSquare(squares_);
    double residual = initial, curvature = INFINITY;
    int iterations = 0;
    for (; residual > target && iterations < controls.maxIterations; ++iterations) {
      precondition(team);
      innerProducts(team);
      layout_.divideByRegion(team, sz_, matrix_.chunkRowSums(), shift_);
      updateDirection(team, -total(qz_) / curvature);
      curvature = total(pq_);
      // Round-off lets the sum of r drift from zero, and the preconditioner would magnify that above all else.
      layout_.divideByRegion(team, rSum_, matrix_.chunkRowSums(), shift_);
      updateSolution(team, total(rz_) / curvature, initial / residual);
      residual = rootMeanSquare(squares_);
    }
    const bool finite = store(team, problem, unit);
    if (!team.isMain()) return;
    controls.target = target * unit;
    controls.initialResidual = initial * unit;
    controls.residual = finite ? residual * unit : NAN;
    controls.iterations = iterations;
  }

 private:
  double rootMeanSquare(const ChunkValues& squares) const { return std::sqrt(total(squares) / layout_.rows()); }

  // r = b. Returns the largest magnitude in it, kept to where its inverse is finite.
  double load(const ThreadTeam& team, const Problem& problem) {
    layout_.forEachChunk(team, [=, r = scalars(r_), weights = scalars(weights_)](int chunk, Range slices) {
      double sum = 0, most = std::numeric_limits<double>::min();
      for (int slot = slices.begin * kLanes; slot < slices.end * kLanes; ++slot) {
        const int row = layout_.rowIn(slot);
        r[slot] = row == Layout::kPadding ? 0 : problem.rhs[row];
        weights[slot] = row == Layout::kPadding ? 0 : problem.weights[row];
        sum += r[slot];
        most = std::max(most, std::abs(r[slot]));
      }
      rSum_[chunk] = sum;
      largestRhs_[chunk] = most;
    });
    layout_.combine(team, {&rSum_}, &largestRhs_);
    return largest(largestRhs_);
  }

  // r = scale (b - constant s), and x = p = q = 0.
  void start(const ThreadTeam& team, double scale) {
    forEachChunk(team, [=](const Vectors& v, int chunk, Range slices) {
      const double constant = constant_[chunk];
      Double4 rhsSquares, squares;
      for (int i = slices.begin; i < slices.end; ++i) {
        const Double4 b = v.r[i], r = v.r[i] = (b - constant * v.s[i]) * scale;
        v.x[i] = v.p[i] = v.q[i] = 0;
        v.roundedR[i] = narrow(r);
        rhsSquares += square(v.weights[i] * (b * scale));
        squares += square(v.weights[i] * r);
      }
      rhsSquares_[chunk] = rhsSquares.sum();
      squares_[chunk] = squares.sum();
    });
    layout_.combine(team, {&rhsSquares_, &squares_});
  }

  // The products of z with r, q and s, and the sum of r.
  void innerProducts(const ThreadTeam& team) {
    forEachChunk(team, [=](const Vectors& v, int chunk, Range slices) {
      Double4 rz, qz, sz, rSum;
      for (int i = slices.begin; i < slices.end; ++i) {
        const Double4 z = widen(v.z[i]);
        rz += v.r[i] * z;
        qz += v.q[i] * z;
        sz += v.s[i] * z;
        rSum += v.r[i];
      }
      rz_[chunk] = rz.sum();
      qz_[chunk] = qz.sum();
      sz_[chunk] = sz.sum();
      rSum_[chunk] = rSum.sum();
    });
    layout_.combine(team, {&rz_, &qz_, &sz_, &rSum_});
  }

  // p = z - shift + beta p, and q = A p by the same recurrence, so that one pass does both.
  void updateDirection(const ThreadTeam& team, double beta) {
    Level& rounded = matrix_.rounded();
    rounded.halo.update(team, scalars(rounded.solution));
    forEachChunk(team, [=, a = matrix_.view()](const Vectors& v, int chunk, Range slices) {
      const double shift = shift_[chunk];
      Double4 pq;
      for (int i = slices.begin; i < slices.end; ++i) {
        const Double4 coupled = a.couplingTerms(i, v.z), z = widen(v.z[i]) - shift;
        const Double4 p = v.p[i] = z + beta * v.p[i];
        const Double4 q = v.q[i] = coupled + v.s[i] * z + beta * v.q[i];
        pq += p * q;
      }
      pq_[chunk] = pq.sum();
    });
    layout_.combine(team, {&pq_});
  }

  // x += alpha p and r -= alpha q + shift s. The preconditioner gets r magnified to about its first size.
  void updateSolution(const ThreadTeam& team, double alpha, double magnification) {
    forEachChunk(team, [=](const Vectors& v, int chunk, Range slices) {
      const double shift = shift_[chunk];
      Double4 squares;
      for (int i = slices.begin; i < slices.end; ++i) {
        v.x[i] += alpha * v.p[i];
        const Double4 r = v.r[i] = v.r[i] - alpha * v.q[i] - shift * v.s[i];
        v.roundedR[i] = narrow(r * magnification);
        squares += square(v.weights[i] * r);
      }
      squares_[chunk] = squares.sum();
    });
    layout_.combine(team, {&squares_});
  }

  // solution = unit x + constant. Says whether it is finite.
  bool store(const ThreadTeam& team, const Problem& problem, double unit) {
    layout_.forEachChunk(team, [=, x = scalars(x_)](int chunk, Range slices) {
      const double constant = constant_[chunk];
      bool finite = true;
      for (int slot = slices.begin * kLanes; slot < slices.end * kLanes; ++slot) {
        const int row = layout_.rowIn(slot);
        if (row != Layout::kPadding) finite &= std::isfinite(problem.solution[row] = unit * x[slot] + constant);
      }
      overflows_[chunk] = !finite;
    });
    layout_.combine(team, {&overflows_});
    return total(overflows_) == 0;
  }

  static Double4 square(Double4 a) { return a * a; }

  // Bare pointers, which stay in registers.
  struct Vectors {
    Double4 *x, *r, *p, *q;
    const Double4 *s, *weights;
    Float4* roundedR;
    const Float4* z;
  };

  template <class Body>
  void forEachChunk(const ThreadTeam& team, const Body& body) {
    Level& rounded = matrix_.rounded();
    const Vectors vectors{x_.data(),         r_.data(),       p_.data(),          q_.data(),
                          matrix_.rowSums(), weights_.data(), rounded.rhs.data(), rounded.solution.data()};
    layout_.forEachChunk(team, [=](int chunk, Range slices) { body(vectors, chunk, slices); });
  }

  const Layout& layout_;
  Operator& matrix_;
  Doubles x_, r_, p_, q_, weights_;
  // None of these is written in the pass after the one that reads it, since a slower thread may still be reading.
  ChunkValues largestRhs_, rhsSquares_, squares_, rSum_, rz_, qz_, sz_, pq_, overflows_, constant_, shift_;
};
