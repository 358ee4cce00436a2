; Squaring keeps the order of positive numbers: a comparison of magnitudes.
(set-logic QF_NRA)
(set-info :status unsat)
(declare-const x Real)
(declare-const y Real)
(assert (< 0 x y))
(assert (>= (* x x) (* y y)))
(check-sat)
