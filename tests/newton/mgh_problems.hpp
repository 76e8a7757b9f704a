#pragma once

#include <functional>
#include <string>
#include <vector>

#include "newton/jet.hpp"

// The 35 problems of J. J. Moré, B. S. Garbow and K. E. Hillstrom, "Testing unconstrained
// optimization software", ACM TOMS 7, 1981. Each is a list of residuals f_i(x), with i from 1.
namespace mgh {

using Jets = std::vector<Jet>;
using Numbers = std::vector<double>;
using X = const Jets&;

struct Problem {
  std::string name;
  int terms;
  Numbers start;
  Numbers minima;  ///< The published least sums of squares, local ones included.
  std::function<Jet(X x, int i)> term;
};

/// Entry i, from 1; 0 outside.
template <typename List>
typename List::value_type at(const List& list, int i) {
  return i < 1 || i > static_cast<int>(list.size()) ? 0 : list[static_cast<std::size_t>(i - 1)];
}

template <typename Term>
Jet sum(int first, int last, const Term& term) {
  Jet total;
  for (int j = first; j <= last; ++j) total = total + term(j);
  return total;
}

inline Numbers listed(int n, const std::function<double(int)>& entry) {
  Numbers list;
  for (int j = 1; j <= n; ++j) list.push_back(entry(j));
  return list;
}

inline Numbers filled(int n, double value) { return Numbers(static_cast<std::size_t>(n), value); }

inline Problem rosenbrock(int n) {
  return {
      "Rosenbrock", n, listed(n, [](int j) { return j % 2 == 1 ? -1.2 : 1; }), {0}, [](X x, int i) {
        return i % 2 == 1 ? 10 * (at(x, i + 1) - at(x, i) * at(x, i)) : 1 - at(x, i - 1);
      }};
}

inline Problem powell_singular(int n) {
  return {"Powell singular",
          n,
          listed(n,
                 [](int j) {
                   return at(Numbers{3, -1, 0, 1}, (j - 1) % 4 + 1);
                 }),
          {0},
          [](X x, int i) {
            const Jet* y = &x[static_cast<std::size_t>((i - 1) / 4) * 4];
            return at(Jets{y[0] + 10 * y[1], std::sqrt(5) * (y[2] - y[3]), pow(y[1] - 2 * y[2], 2),
                           std::sqrt(10) * pow(y[0] - y[3], 2)},
                      (i - 1) % 4 + 1);
          }};
}

inline Problem powell_badly_scaled() {
  return {"Powell badly scaled", 2, {0, 1}, {0}, [](X x, int i) {
            return i == 1 ? 1e4 * x[0] * x[1] - 1 : exp(-x[0]) + exp(-x[1]) - 1.0001;
          }};
}

inline Problem helical_valley() {
  return {"helical valley", 3, {-1, 0, 0}, {0}, [](X x, int i) {
            const Jet turns = atan(x[1] / x[0]) / (2 * std::acos(-1)) + (x[0].value < 0 ? 0.5 : 0);
            return at(Jets{10 * (x[2] - 10 * turns), 10 * (pow(x[0] * x[0] + x[1] * x[1], 0.5) - 1),
                           x[2]},
                      i);
          }};
}

inline Problem wood() {
  return {"Wood", 6, {-3, -1, -3, -1}, {0}, [](X x, int i) {
            return at(
                Jets{10 * (x[1] - x[0] * x[0]), 1 - x[0], std::sqrt(90) * (x[3] - x[2] * x[2]),
                     1 - x[2], std::sqrt(10) * (x[1] + x[3] - 2), (x[1] - x[3]) / std::sqrt(10)},
                i);
          }};
}

inline Problem watson(int n) {
  return {"Watson", 31, filled(n, 0), {n == 6 ? 2.28767e-3 : 1.39976e-6}, [n](X x, int i) {
            if (i > 29) return i == 30 ? x[0] : x[1] - x[0] * x[0] - 1;
            const double t = i / 29.0;
            return sum(2, n, [&](int j) { return (j - 1) * std::pow(t, j - 2) * at(x, j); }) -
                   pow(sum(1, n, [&](int j) { return std::pow(t, j - 1) * at(x, j); }), 2) - 1;
          }};
}

inline Problem chebyquad(int n) {
  return {"Chebyquad",
          n,
          listed(n, [n](int j) { return j / (n + 1.0); }),
          {n == 8 ? 3.51687e-3 : 0},
          [n](X x, int i) {
            const auto chebyshev = [&](int j) {
              const Jet y = 2 * at(x, j) - 1;
              Jet before = 1;
              Jet now = y;
              for (int k = 1; k < i; ++k) before = std::exchange(now, 2 * y * now - before);
              return now;
            };
            return sum(1, n, chebyshev) / n + (i % 2 == 0 ? 1.0 / (i * i - 1) : 0);
          }};
}

inline Problem brown_almost_linear(int n) {
  return {"Brown almost linear", n, filled(n, 0.5), {0, 1}, [n](X x, int i) {
            if (i < n) return at(x, i) + sum(1, n, [&](int j) { return at(x, j); }) - (n + 1);
            Jet product = 1;
            for (const Jet& each : x) product = product * each;
            return product - 1;
          }};
}

inline Numbers parabola(int n) {
  return listed(n, [h = 1.0 / (n + 1)](int j) { return j * h * (j * h - 1); });
}

inline Problem boundary_value(int n) {
  return {"boundary value", n, parabola(n), {0}, [h = 1.0 / (n + 1)](X x, int i) {
            return 2 * at(x, i) - at(x, i - 1) - at(x, i + 1) +
                   h * h / 2 * pow(at(x, i) + i * h + 1, 3);
          }};
}

inline Problem integral_equation(int n) {
  return {"integral equation", n, parabola(n), {0}, [n, h = 1.0 / (n + 1)](X x, int i) {
            return at(x, i) + h / 2 * sum(1, n, [&](int j) {
                                return std::min(i, j) * h * (1 - std::max(i, j) * h) *
                                       pow(at(x, j) + j * h + 1, 3);
                              });
          }};
}

inline Problem trigonometric() {
  return {"trigonometric", 10, filled(10, 0.1), {0, 2.79506e-5}, [](X x, int i) {
            return 10 - sum(1, 10, [&](int j) { return cos(at(x, j)); }) + i * (1 - cos(at(x, i))) -
                   sin(at(x, i));
          }};
}

inline Problem variably_dimensioned() {
  return {"variably dimensioned",
          12,
          listed(10, [](int j) { return 1 - j / 10.0; }),
          {0},
          [](X x, int i) {
            const Jet total = sum(1, 10, [&](int j) { return j * (at(x, j) - 1); });
            return i <= 10 ? at(x, i) - 1 : i == 11 ? total : total * total;
          }};
}

inline Problem broyden_tridiagonal() {
  return {"Broyden tridiagonal", 10, filled(10, -1), {0}, [](X x, int i) {
            return (3 - 2 * at(x, i)) * at(x, i) - at(x, i - 1) - 2 * at(x, i + 1) + 1;
          }};
}

inline Problem broyden_banded() {
  return {"Broyden banded", 10, filled(10, -1), {0}, [](X x, int i) {
            return at(x, i) * (2 + 5 * at(x, i) * at(x, i)) + 1 -
                   sum(i - 5, i + 1, [&](int j) { return j == i ? 0 : at(x, j) * (1 + at(x, j)); });
          }};
}

/// The problems that fit a curve to measurements.
inline std::vector<Problem> fits() {
  return {{"Bard",
           15,
           {1, 1, 1},
           {8.21487e-3},
           [](X x, int i) {
             const Numbers y{.14, .18, .22, .25, .29,  .32,  .35, .39,
                             .37, .58, .73, .96, 1.34, 2.10, 4.39};
             return at(y, i) - x[0] - i / ((16 - i) * x[1] + std::min(i, 16 - i) * x[2]);
           }},
          {"Gaussian",
           15,
           {0.4, 1, 0},
           {1.12793e-8},
           [](X x, int i) {
             const Numbers y{.0009, .0044, .0175, .0540, .1295, .2420, .3521, .3989};
             return x[0] * exp(-x[1] * pow((8 - i) / 2.0 - x[2], 2) / 2) -
                    at(y, std::min(i, 16 - i));
           }},
          {"Meyer",
           16,
           {0.02, 4000, 250},
           {87.9458},
           [](X x, int i) {
             const Numbers y{34780, 28610, 23650, 19630, 16370, 13720, 11540, 9744,
                             8261,  7030,  6005,  5147,  4427,  3820,  3307,  2872};
             return x[0] * exp(x[1] / (45 + 5 * i + x[2])) - at(y, i);
           }},
          {"Kowalik and Osborne",
           11,
           {.25, .39, .415, .39},
           {3.07505e-4},
           [](X x, int i) {
             const Numbers y{.1957, .1947, .1735, .1600, .0844, .0627,
                             .0456, .0342, .0323, .0235, .0246};
             const double u = at(Numbers{4, 2, 1, .5, .25, .167, .125, .1, .0833, .0714, .0625}, i);
             return at(y, i) - x[0] * (u * u + u * x[1]) / (u * u + u * x[2] + x[3]);
           }},
          {"Osborne 1",
           33,
           {.5, 1.5, -1, .01, .02},
           {5.46489e-5},
           [](X x, int i) {
             const Numbers y{844, 908, 932, 936, 925, 908, 881, 850, 818, 784, 751,
                             718, 685, 658, 628, 603, 580, 558, 538, 522, 506, 490,
                             478, 467, 457, 448, 438, 431, 424, 420, 414, 411, 406};
             const double t = 10 * (i - 1);
             return at(y, i) / 1000 - x[0] - x[1] * exp(-t * x[3]) - x[2] * exp(-t * x[4]);
           }},
          {"Osborne 2",
           65,
           {1.3, .65, .65, .7, .6, 3, 5, 7, 2, 4.5, 5.5},
           {4.01377e-2},
           [](X x, int i) {
             const Numbers y{1366, 1191, 1112, 1013, 991, 885, 831, 847, 786, 725, 746, 679, 608,
                             655,  616,  606,  602,  626, 651, 724, 649, 649, 694, 644, 624, 661,
                             612,  558,  533,  495,  500, 423, 395, 375, 372, 391, 396, 405, 428,
                             429,  523,  562,  607,  653, 672, 708, 633, 668, 645, 632, 591, 559,
                             597,  625,  739,  710,  729, 720, 636, 581, 428, 292, 162, 98,  54};
             const double t = (i - 1) / 10.0;
             return at(y, i) / 1000 - x[0] * exp(-t * x[4]) - sum(2, 4, [&](int j) {
                      return at(x, j) * exp(-pow(t - at(x, j + 7), 2) * at(x, j + 4));
                    });
           }}};
}

inline std::vector<Problem> sums_of_squares() {
  std::vector<Problem> all = {
      rosenbrock(2),
      rosenbrock(10),
      powell_singular(4),
      powell_singular(12),
      powell_badly_scaled(),
      helical_valley(),
      wood(),
      watson(9),
      chebyquad(8),
      brown_almost_linear(10),
      boundary_value(10),
      integral_equation(10),
      trigonometric(),
      variably_dimensioned(),
      broyden_tridiagonal(),
      broyden_banded(),
      {"Freudenstein and Roth",
       2,
       {0.5, -2},
       {0, 48.9842},
       [](X x, int i) {
         return x[0] + (i == 1 ? ((5 - x[1]) * x[1] - 2) * x[1] - 13
                               : ((x[1] + 1) * x[1] - 14) * x[1] - 29);
       }},
      {"Brown badly scaled",
       3,
       {1, 1},
       {0},
       [](X x, int i) {
         return at(Jets{x[0] - 1e6, x[1] - 2e-6, x[0] * x[1] - 2}, i);
       }},
      {"Beale",
       3,
       {1, 1},
       {0},
       [](X x, int i) {
         return at(Numbers{1.5, 2.25, 2.625}, i) - x[0] * (1 - (i == 1 ? x[1] : pow(x[1], i)));
       }},
      {"Jennrich and Sampson",
       10,
       {0.3, 0.4},
       {124.362},
       [](X x, int i) { return 2 + 2 * i - exp(i * x[0]) - exp(i * x[1]); }},
      {"Gulf",
       99,
       {5, 2.5, 0.15},
       {0},
       [](X x, int i) {
         const double y = 25 + std::pow(-50 * std::log(i / 100.0), 2.0 / 3);
         return exp(-exp(x[2] * log(abs(y - x[1]))) / x[0]) - i / 100.0;
       }},
      {"box",
       10,
       {0, 10, 20},
       {0},
       [](X x, int i) {
         const double t = i / 10.0;
         return exp(-t * x[0]) - exp(-t * x[1]) - x[2] * (std::exp(-t) - std::exp(-10 * t));
       }},
      {"Brown and Dennis",
       20,
       {25, 5, -5, -1},
       {85822.2},
       [](X x, int i) {
         const double t = i / 5.0;
         return pow(x[0] + t * x[1] - std::exp(t), 2) +
                pow(x[2] + x[3] * std::sin(t) - std::cos(t), 2);
       }},
      {"Biggs",
       13,
       {1, 2, 1, 1, 1, 1},
       {0, 5.65565e-3},
       [](X x, int i) {
         const double t = i / 10.0;
         return x[2] * exp(-t * x[0]) - x[3] * exp(-t * x[1]) + x[5] * exp(-t * x[4]) -
                (std::exp(-t) - 5 * std::exp(-10 * t) + 3 * std::exp(-4 * t));
       }},
      {"penalty I",
       11,
       listed(10, [](int j) { return j; }),
       {7.08765e-5},
       [](X x, int i) {
         return i <= 10 ? std::sqrt(1e-5) * (at(x, i) - 1)
                        : sum(1, 10, [&](int j) { return at(x, j) * at(x, j); }) - 0.25;
       }},
      {"penalty II",
       20,
       filled(10, 0.5),
       {2.93660e-4},
       [](X x, int i) {
         if (i == 1) return x[0] - 0.2;
         if (i == 20) return sum(1, 10, [&](int j) { return (11 - j) * at(x, j) * at(x, j); }) - 1;
         if (i > 10) return std::sqrt(1e-5) * (exp(at(x, i - 9) / 10) - std::exp(-0.1));
         return std::sqrt(1e-5) * (exp(at(x, i) / 10) + exp(at(x, i - 1) / 10) -
                                   std::exp(i / 10.0) - std::exp((i - 1) / 10.0));
       }},
      {"linear, full rank",
       20,
       filled(10, 1),
       {10},
       [](X x, int i) { return at(x, i) - sum(1, 10, [&](int j) { return at(x, j); }) / 10 - 1; }},
      {"linear, rank 1",
       20,
       filled(10, 1),
       {380.0 / 82},
       [](X x, int i) { return i * sum(1, 10, [&](int j) { return j * at(x, j); }) - 1; }},
      {"linear, with zero columns", 20, filled(10, 1), {454.0 / 74}, [](X x, int i) {
         return (i - 1) % 19 * sum(2, 9, [&](int j) { return j * at(x, j); }) - 1;
       }}};
  for (const Problem& fit : fits()) all.push_back(fit);
  return all;
}

/// Where there are more terms than unknowns, the equations are those of a stationary point.
inline std::vector<Problem> systems() {
  return {rosenbrock(2),
          powell_singular(4),
          powell_badly_scaled(),
          wood(),
          helical_valley(),
          watson(6),
          watson(9),
          chebyquad(5),
          chebyquad(6),
          chebyquad(7),
          chebyquad(9),
          brown_almost_linear(10),
          brown_almost_linear(30),
          brown_almost_linear(40),
          boundary_value(10),
          integral_equation(1),
          integral_equation(10),
          trigonometric(),
          variably_dimensioned(),
          broyden_tridiagonal(),
          broyden_banded()};
}

}  // namespace mgh
