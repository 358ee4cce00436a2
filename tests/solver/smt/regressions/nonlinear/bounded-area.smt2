; The bounds on two factors bound their product.
(set-logic QF_NRA)
(set-info :status unsat)
(declare-const x Real)
(declare-const y Real)
(assert (and (<= 2 x 3) (<= 4 y 5)))
(assert (or (< (* x y) 8) (> (* x y) 15)))
(check-sat)
