; The triangle has real points and no integer point.
(set-logic QF_LIA)
(set-info :status unsat)
(declare-const x Int)
(declare-const y Int)
(assert (>= (- (* 5 x) (* 2 y)) 1))
(assert (>= (- (* 5 y) (* 2 x)) 1))
(assert (<= (+ (* 3 x) (* 4 y)) 6))
(check-sat)
