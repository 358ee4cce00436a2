; The quotient and the remainder have a divisor that is not a constant.
(set-logic QF_NIA)
(set-info :status sat)
(declare-const x Int)
(declare-const y Int)
(assert (> y 2))
(assert (= (div x y) 4))
(assert (= (mod x y) (- y 1)))
(check-sat)
