; A region between two circles and above a hyperbola has rational points.
(set-logic QF_NRA)
(set-info :status sat)
(declare-const x Real)
(declare-const y Real)
(assert (< 4 (+ (* x x) (* y y)) 5))
(assert (> (* x y) 1))
(assert (< 0 x y))
(check-sat)
