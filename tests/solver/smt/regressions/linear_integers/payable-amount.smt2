; Coins of 7, 11 and 13 can pay 100, but no vertex of the relaxation is integral.
(set-logic QF_LIA)
(set-info :status sat)
(declare-const x Int)
(declare-const y Int)
(declare-const z Int)
(assert (and (>= x 1) (>= y 1) (>= z 1)))
(assert (= (+ (* 7 x) (* 11 y) (* 13 z)) 100))
(check-sat)
