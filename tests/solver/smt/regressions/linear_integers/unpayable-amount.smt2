; Coins of 7 and 11 cannot pay 59, though fractions of them can: branch and bound.
(set-logic QF_LIA)
(set-info :status unsat)
(declare-const x Int)
(declare-const y Int)
(assert (and (>= x 0) (>= y 0)))
(assert (= (+ (* 7 x) (* 11 y)) 59))
(check-sat)
