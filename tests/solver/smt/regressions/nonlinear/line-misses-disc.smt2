; A half-plane misses the unit disc, which tangents to the squares show.
(set-logic QF_NRA)
(set-info :status unsat)
(declare-const x Real)
(declare-const y Real)
(assert (<= (+ (* x x) (* y y)) 1))
(assert (>= (+ x y) 2))
(check-sat)
