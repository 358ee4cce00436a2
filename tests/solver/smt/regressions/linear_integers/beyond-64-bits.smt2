; The coefficients and the solution do not fit in a machine word.
(set-logic QF_LIA)
(set-info :status sat)
(declare-const x Int)
(declare-const y Int)
(assert (= (- (* 18446744073709551617 x) (* 3 y)) 1))
(assert (> x 18446744073709551616))
(check-sat)
